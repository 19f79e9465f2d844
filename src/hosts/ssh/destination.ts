import { isIPv6 } from 'node:net';
import { UsageError } from '../../base/errors.js';

export interface Destination {
  /** A name, an address or an alias. */
  host: string;
  user?: string;
  port?: number;
}

const PARTS = /^(?:(?<user>.+)@)?(?:\[(?<address>[^\]]+)\]|(?<name>[^:]*))(?::(?<port>.*))?$/;
// Both can reach a ProxyCommand, so neither may hold anything that a shell or an option parser reads.
const HOST = /^[\p{L}\d_][\p{L}\d_.+-]*$/u;
const USER = /^[\p{L}\d_][\p{L}\d_.@+\\-]*$/u;

export function parsePort(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535 ? Number(text) : undefined;
}

const decoded = (text: string) =>
  text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

/** Reads `ssh://user@host:port`, where all but the host is optional. */
export function parseDestination(typed: string): Destination {
  const refuse = (fix: string) => new UsageError(`"${typed}" is not an SSH host. ${fix}`);
  const rest = typed.trim().replace(/^ssh:\/\/(.*?)\/?$/i, '$1');
  if (/^(\w+:\/\/)?[^/@]*:(?!\/\/).*@/.test(rest)) {
    throw new UsageError('An SSH host takes no password. Log in with a key: see --ssh-key.');
  }
  const { user: written, address, name, port } = PARTS.exec(rest)?.groups ?? {};
  const user = written && decoded(written);
  const bare = rest.slice(rest.lastIndexOf('@') + 1);
  const host = isIPv6(bare) ? bare : (address ?? name ?? '');
  if (rest.includes('/') || !(HOST.test(host) || isIPv6(host)) || (user && !USER.test(user))) {
    throw refuse('Write ssh://user@host:port, or an alias from ~/.ssh/config.');
  }
  if (port === undefined || isIPv6(bare)) return { host, user };
  if (!parsePort(port)) throw refuse('Its port must be from 1 to 65535.');
  return { host, user, port: Number(port) };
}
