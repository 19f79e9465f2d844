// Not a cookie, which would also go to every other port of this machine, where the stubs keep what they are sent.
import { useEffect, useState } from 'preact/hooks';

const KEY = 'stubctl.token';
const listeners = new Set<(token: string | null) => void>();

export const currentToken = () => localStorage.getItem(KEY);

export function setToken(token: string | null): void {
  if (token === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, token);
  for (const listener of listeners) listener(token);
}

/** From a link, or from its fragment alone. */
export const tokenIn = (link: string) => new URLSearchParams(link.split('#')[1]).get('token');

/** The address bar is shared on screens and kept in bookmarks, so the token leaves it at once. */
export function takeTokenFromLink(): void {
  const token = tokenIn(location.hash);
  if (token === null) return;
  history.replaceState(null, '', '#/');
  setToken(token);
}

export function useToken(): string | null {
  const [token, onChange] = useState(currentToken);
  useEffect(() => {
    listeners.add(onChange);
    return () => void listeners.delete(onChange);
  }, []);
  return token;
}
