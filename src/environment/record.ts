import { StubctlError } from '../base/errors.js';
import { checkStubNames } from '../manifest/names.js';
import type { Endpoint } from '../stubs/needs.js';
import type { ClientTls, TlsMaterial } from '../tls/material.js';

export const RECORD_FORMAT = 1;

export type Role = 'server' | 'worker';

export interface AssignedPort {
  /** On the host. */
  number: number;
  /** In the container, where that differs. */
  inside?: number;
}

/** Where one replica is. */
export interface Seat {
  node?: string;
  /** The address at which users reach it. */
  host: string;
  ports: Record<string, AssignedPort>;
  controlPort?: number;
}

/** A stub as it was last started. Its own seat is that of its first, or only, replica. */
export interface StubRecord extends Seat {
  kind: string;
  engine?: string;
  instance: string;
  /** Of its plan. */
  fingerprint: string;
  /** Of the addresses that it was given for other stubs. */
  wiring: string;
  dependsOn: string[];
  roles: Role[];
  runsOnce?: boolean;
  whenSaturated?: string;
  /** Taken down on purpose. Its data and ports wait for the next `up`. */
  stopped?: boolean;
  /** Replicas 1 and up. */
  others?: Seat[];
  /** How often it was started before, since its data was made. */
  generation?: number;
  /** Where earlier runs had replicas that this one has not, whose data is still there. */
  vacated?: { replica: number; node?: string }[];
  endpoints: Record<string, Endpoint | string>;
  values: Record<string, string>;
  tls?: ClientTls;
  /** Kept, so that clients go on trusting it. */
  generatedTls?: { askedFor: string; material: TlsMaterial };
}

/** All that is known of an environment without its manifest. It holds secrets. */
export interface EnvironmentRecord {
  format: typeof RECORD_FORMAT;
  name: string;
  owner: string;
  createdAt: string;
  expiresAt?: string;
  /** Every credential and token is derived from it. */
  secret: string;
  stubs: Record<string, StubRecord>;
}

/** By its name or either of its numbers. With none given, the first. */
export function portNamed({ ports }: Seat, port?: string | number): AssignedPort | undefined {
  const fits = ([name, { number, inside }]: [string, AssignedPort]) => [name, number, inside].includes(port);
  return Object.entries(ports).find((entry) => port === undefined || fits(entry))?.[1];
}

/** A copy with no prototype, since a stub may be named "constructor". */
export function stubTable(stubs: EnvironmentRecord['stubs'] = {}): EnvironmentRecord['stubs'] {
  return Object.assign(Object.create(null), stubs);
}

/** `where` names the place that the text came from, for the user. */
export function parseRecord(text: string, where: string): EnvironmentRecord {
  let record: EnvironmentRecord | null;
  try {
    record = JSON.parse(text);
  } catch (cause) {
    throw new DamagedRecordError(where, { cause });
  }
  if (record?.format === undefined) throw new DamagedRecordError(where);
  if (record.format === RECORD_FORMAT) return { ...record, stubs: stubTable(record.stubs) };
  throw new StubctlError(`The record in ${where} has format ${record.format}. Upgrade stubctl to read it.`);
}

export class DamagedRecordError extends StubctlError {
  constructor(where: string, options?: ErrorOptions) {
    super(`The record in ${where} is damaged. Remove it with "stubctl down --volumes".`, options);
  }
}

export function hasExpired({ expiresAt }: EnvironmentRecord, now = Date.now()): boolean {
  return expiresAt !== undefined && Date.parse(expiresAt) <= now;
}

/** The named stubs, or all where none is named. An unknown name is the user's mistake. */
export function chooseStubs(
  { stubs }: EnvironmentRecord,
  names: readonly string[] = [],
): [string, StubRecord][] {
  checkStubNames(names, Object.keys(stubs));
  return Object.entries(stubs).filter(([name]) => names.length === 0 || names.includes(name));
}
