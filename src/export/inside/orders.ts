// What an export tells the programs of this folder, which do in its containers what `up` does from outside.
import { WORKER } from '../../runtimes/docker/spec/files.js';

export function helperCommand(job: 'check' | 'prepare' | 'wait'): string[] {
  return ['node', `${WORKER.bundle}/export-${job}.entry.js`];
}

/** An address that must accept a connection, or answer a GET with a status below 400. */
export interface Knock {
  host: string;
  port: number;
  http?: { path: string; secure: boolean };
  /** None means for ever. */
  timeoutMs?: number;
}

/** Holds a list of `Knock` as JSON. */
export const KNOCKS_VARIABLE = 'STUBCTL_WAIT_FOR';

/** A file to copy into a volume, or with no `from` a folder to make there. */
export interface Delivery {
  from?: string;
  to: string;
  mode: number;
  uid?: number;
}

/** Where the container that prepares the volumes finds the export's files, and among them its list of `Delivery`. */
export const GIVEN = { folder: '/given', list: 'deliveries.json' };
