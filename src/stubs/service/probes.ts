import { compileRegex } from '../../behaviour/query/regex.js';
import type { Source } from '../../manifest/source.js';
import type { Probe, ProbeAddress } from '../needs.js';
import { timeout } from './keys.js';
import { nameOfPort, type PortsConfig } from './ports.js';
import { type Names, PROBE_TYPES, ProbeError, parseTarget, subjectOf, type Target } from './probe-text.js';

export const DEFAULT_PROBE_TIMEOUT_MS = 60_000;

const THIS_MACHINE = ['localhost', '127.0.0.1', '::1'];

export interface ProbeContext extends Names {
  timeoutMs: number;
  /** Undefined for a stub of another kind. */
  serviceOf(name: string): { ports: PortsConfig; once: boolean } | undefined;
}

/** The type and the text of `http:/health`, or of `{ http: /health }`. */
function partsOf(entry: Source): [string, string] {
  if (entry.type !== 'map') {
    const [type = '', ...rest] = (entry.written ?? '').split(':');
    return [type.trim(), rest.join(':').trim()];
  }
  const [type, other] = PROBE_TYPES.filter((key) => entry.keys.includes(key));
  if (type === undefined || other) throw new ProbeError(`Give exactly one of: ${PROBE_TYPES.join(', ')}.`);
  return [type, entry.at(type).written ?? ''];
}

/** A service's port is given by its name from here on, since its number depends on the runtime. */
function resolved(address: ProbeAddress, { self, serviceOf }: ProbeContext): ProbeAddress {
  const isOwn =
    self !== undefined &&
    THIS_MACHINE.includes(address.host) &&
    nameOfPort(serviceOf(self)?.ports ?? {}, address.port);
  const host = isOwn ? self : address.host;
  const service = serviceOf(host);
  if (!service) return address;
  const port = nameOfPort(service.ports, address.port);
  if (port !== undefined) return { host, port };
  const which = address.port === undefined ? 'no port' : `no port ${address.port}`;
  throw new ProbeError(`"${host}" has ${which}. Declare it with "port", "containerPort" or "ports".`);
}

function checked(target: Target, context: ProbeContext): Target {
  if ('tcp' in target) return { tcp: resolved(target.tcp, context) };
  if ('http' in target) return { ...target, http: resolved(target.http, context) };
  if ('log' in target) compileRegex(target.log);
  if ('exit' in target && context.serviceOf(target.exit)?.once === false)
    throw new ProbeError(`"${target.exit}" is not meant to end. Give it "once: true".`);
  return target;
}

export function loadProbes(probes: Source, context: ProbeContext): Probe[] {
  return probes.listed.flatMap((entry) => {
    try {
      const [type, text] = partsOf(entry);
      const timeoutMs = entry.at('timeout').parse(timeout.optional()) ?? context.timeoutMs;
      const label = text ? `${type}:${text}` : type;
      return { ...checked(parseTarget(type, text, context), context), label, timeoutMs };
    } catch (error) {
      if (!(error instanceof ProbeError || error instanceof SyntaxError)) throw error;
      return entry.problem(error.message) ?? [];
    }
  });
}

export function stubsProbed(probes: Source, stubs: string[]): { to: string; source: Source }[] {
  return probes.listed.flatMap((source) => {
    try {
      const to = subjectOf(parseTarget(...partsOf(source), { stubs }));
      return to !== undefined && stubs.includes(to) ? [{ to, source }] : [];
    } catch (error) {
      // It means its own stub, or else `loadProbes` says what is wrong with it.
      if (error instanceof ProbeError) return [];
      throw error;
    }
  });
}
