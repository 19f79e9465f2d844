// Pure: `tcp:db`, `http:/health`, `log:db:ready` and the like, as plain data.
import { suggest } from '../../base/suggest.js';
import type { ProbeAddress } from '../needs.js';

export const PROBE_TYPES = ['tcp', 'http', 'https', 'file', 'log', 'exit'] as const;

const ADDRESS = /^(?:(\[[\da-f:]+\]|[\w.-]*):)?([\w.-]*)$/i;
const DEFAULT_PORTS: Record<string, number> = { http: 80, https: 443 };

export type Target =
  | { tcp: ProbeAddress }
  | { http: ProbeAddress; path: string; secure: boolean }
  | { file: string }
  | { log: string; stub: string }
  | { exit: string };

export interface Names {
  /** The stub that a probe means where it names none. */
  self?: string;
  stubs: string[];
}

/** It says what is wrong with the text, and the fix. */
export class ProbeError extends Error {}

function own({ self }: Names, example: string): string {
  if (self === undefined) throw new ProbeError(`Name the stub to wait for, as in ${example}.`);
  return self;
}

function portOf(text: string): string | number | undefined {
  if (!/^\d+$/.test(text)) return text || undefined;
  if (Number(text) < 1 || Number(text) > 65_535) throw new ProbeError('Expected a port from 1 to 65535.');
  return Number(text);
}

function addressOf(text: string, names: Names, defaultPort?: number): ProbeAddress {
  const [matched, before, last = ''] = ADDRESS.exec(text) ?? [];
  if (matched === undefined) throw new ProbeError(`Expected STUB, STUB:PORT or HOST:PORT, not "${text}".`);
  const isPort = before !== undefined || (/^\d*$/.test(last) && !names.stubs.includes(last));
  const host = (isPort ? before?.replace(/^\[|\]$/g, '') : last) || own(names, 'tcp:db');
  const port = isPort ? portOf(last) : undefined;
  if (names.stubs.includes(host) || typeof port === 'number') return { host, port };
  if (port === undefined && defaultPort !== undefined) return { host, port: defaultPort };
  throw new ProbeError(`There is no stub named "${host}". ${suggest(host, names.stubs)}`);
}

function httpTarget(type: string, text: string, names: Names): Target {
  const [, scheme = type, slashes, authority = '', path = ''] =
    /^(?:(?:(https?):)?(\/\/))?([^/?]*)(.*)$/s.exec(text) ?? [];
  if (/[^!-~]/.test(path)) throw new ProbeError('Write spaces and other such characters in a path as %XX.');
  const http = addressOf(authority, names, slashes ? DEFAULT_PORTS[scheme] : undefined);
  return { http, path: path.startsWith('/') ? path : `/${path}`, secure: scheme === 'https' };
}

function logTarget(text: string, names: Names): Target {
  const [, first = '', rest = ''] = /^([^:]*):(.*)$/s.exec(text) ?? [];
  const namesStub = names.stubs.includes(first);
  const log = namesStub ? rest : text;
  if (!log) throw new ProbeError('Say what the line holds, as in log:listening.');
  return { log, stub: namesStub ? first : own(names, 'log:db:ready') };
}

export function parseTarget(type: string, text: string, names: Names): Target {
  if (type === 'tcp') return { tcp: addressOf(text.replace(/^\/\//, ''), names) };
  if (type === 'http' || type === 'https') return httpTarget(type, text, names);
  if (type === 'log') return logTarget(text, names);
  if (type === 'file') {
    if (!text) throw new ProbeError('Name the file, as in file:started.txt.');
    return { file: text };
  }
  if (type !== 'exit')
    throw new ProbeError(`There is no way to wait for "${type}". ${suggest(type, PROBE_TYPES)}`);
  const exit = text || own(names, 'exit:migrate');
  if (names.stubs.includes(exit)) return { exit };
  throw new ProbeError(`There is no stub named "${exit}". ${suggest(exit, names.stubs)}`);
}

/** The stub or the machine that it looks at. */
export function subjectOf(target: Target): string | undefined {
  if ('tcp' in target) return target.tcp.host;
  if ('http' in target) return target.http.host;
  if ('exit' in target) return target.exit;
  return 'log' in target ? target.stub : undefined;
}
