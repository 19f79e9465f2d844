import { render } from 'preact';
import { App } from './app.js';
import { takeTokenFromLink } from './state/token.js';

takeTokenFromLink();
// A new link to a page that is open changes only its fragment.
addEventListener('hashchange', takeTokenFromLink);
render(<App />, document.body);
