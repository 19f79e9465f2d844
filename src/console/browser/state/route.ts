import { useEffect, useState } from 'preact/hooks';
import { type Query, withQuery } from './api.js';

/** From `#/STUB/TAB?QUERY`. With no stub it is the overview. */
export interface Route {
  stub?: string;
  tab?: string;
  query: Partial<Record<string, string>>;
}

export const linkTo = (stub: string, tab = 'live', query?: Query) => withQuery(`#/${stub}/${tab}`, query);

export function go(link: string): void {
  location.hash = link;
}

function currentRoute(): Route {
  const [, stub, tab, query] = /^#\/([^/?]+)(?:\/([^?]*))?(\?.*)?$/.exec(location.hash) ?? [];
  return { stub, tab, query: Object.fromEntries(new URLSearchParams(query)) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = () => setRoute(currentRoute());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}
