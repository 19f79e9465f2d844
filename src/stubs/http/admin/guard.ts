import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { bearsToken } from '../../../worker/token.js';
import { AdminError } from './api.js';

/** Names that no stranger's DNS can point at this machine: a container's has no dot. */
const LOCAL_NAME = /^(?:[^.]*|.+\.localhost|host\.(?:docker|containers)\.internal)$/i;

function isLocal(host: string): boolean {
  const name = host.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
  return isIP(name) !== 0 || LOCAL_NAME.test(name);
}

/** With no token, whatever runs on this machine may call, except a web page that its browser has open. */
export function guard(headers: IncomingHttpHeaders, token: string | undefined): void {
  if (token !== undefined) {
    if (bearsToken(headers.authorization, token)) return;
    throw new AdminError(401, 'Send "Authorization: Bearer TOKEN". "stubctl env" prints the ADMIN_TOKEN.');
  }
  if (headers.origin !== undefined || (headers['sec-fetch-site'] ?? 'none') !== 'none') {
    throw new AdminError(403, 'A web page cannot use the admin API. Call it from a script.');
  }
  if (!isLocal(headers.host ?? '')) {
    throw new AdminError(403, "Call the admin API as localhost, by an IP address or by the stub's name.");
  }
}
