import { z } from 'zod';
import { messageOf } from '../../base/errors.js';

export const CONNECT_MS = 10_000;

/** For `.catch()`: says what was being done, before the client's own words. */
export const explaining =
  (doing: string) =>
  (error: unknown): never => {
    throw new Error(`${doing} ${messageOf(error)}`, { cause: error });
  };

/** `address` is a host and port, never a URL, which may hold a password. */
export const cannotConnect = (server: string, address: string) =>
  explaining(`Cannot connect to ${server} at ${address}.`);

/** A URL with one of these schemes. Its complaint does not repeat the value. */
export function urlWith(...schemes: string[]) {
  const fits = (url: string) => URL.canParse(url) && schemes.includes(new URL(url).protocol.slice(0, -1));
  const forms = schemes.map((scheme) => `${scheme}://`).join(' or ');
  return z.string().refine(fits, `Expected a URL that starts with ${forms}.`);
}

/** For an "error" event whose error also reaches whoever is waiting. Unheard, it would end the process. */
export const reportedElsewhere = () => undefined;
