import type { StubView } from '../../views.js';
import type { Route } from './route.js';

/** What each of a stub's tabs is given. */
export interface PageProps {
  stub: StubView;
  query: Route['query'];
  /** The environment is someone else's. */
  readOnly: boolean;
}
