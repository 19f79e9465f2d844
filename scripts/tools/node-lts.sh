# The current long-term release of Node.js.
conda_forge nodejs=26
