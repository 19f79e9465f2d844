# The current long-term release of Node.js, in node_modules/.bin/.
npm_packages node@26
