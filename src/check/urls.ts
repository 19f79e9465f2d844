import querystring from 'node:querystring';
import { z } from 'zod';

/** A URL with one of these schemes. Its complaint does not repeat the value, which may hold a password. */
export function urlWith(...schemes: string[]) {
  const starts = schemes.map((scheme) => `${scheme}://`);
  const fits = (url: string) =>
    URL.canParse(url) && starts.some((start) => url.trimStart().toLowerCase().startsWith(start));
  return z.string().refine(fits, `Expected a URL that starts with ${starts.join(' or ')}.`);
}

/** A `%` that starts no escape stays as it is, where `decodeURIComponent` would throw. */
export const loginIn = ({ username, password }: URL) => ({
  user: querystring.unescape(username),
  password: querystring.unescape(password),
});

export const basicAuthorization = (user: string, password: string) =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
