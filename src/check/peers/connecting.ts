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

/** For an "error" event whose error also reaches whoever is waiting. Unheard, it would end the process. */
export const reportedElsewhere = () => undefined;
