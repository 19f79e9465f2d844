// Pure: a server's probes, as something on the environment's own network can run them.
import { type EnvironmentRecord, portNamed } from '../environment/record.js';
import type { Probe, ProbeAddress } from '../stubs/needs.js';
import type { Knock } from './inside/orders.js';
import { refuse } from './target.js';

export interface Waits {
  knocks: Knock[];
  /** Stubs that must finish. */
  exits: string[];
}

function addressOf(owner: string, { host, port }: ProbeAddress, { stubs }: EnvironmentRecord) {
  const stub = stubs[host];
  if (!stub) return { host, port: Number(port) };
  const found = portNamed(stub, port) ?? refuse(owner, `it waits on a port that "${host}" does not have.`);
  return { host, port: found.inside ?? found.number };
}

export function waitsOf(owner: string, probes: Probe[], record: EnvironmentRecord): Waits {
  const waits: Waits = { knocks: [], exits: [] };
  for (const probe of probes) {
    const { timeoutMs } = probe;
    if ('exit' in probe) waits.exits.push(probe.exit);
    else if ('tcp' in probe) waits.knocks.push({ ...addressOf(owner, probe.tcp, record), timeoutMs });
    else if ('http' in probe) {
      const http = { path: probe.path, secure: probe.secure };
      waits.knocks.push({ ...addressOf(owner, probe.http, record), http, timeoutMs });
    } else refuse(owner, `only stubctl can wait for a file or a log line (${probe.label}). Use tcp or http.`);
  }
  return waits;
}
