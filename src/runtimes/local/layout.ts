import { join } from 'node:path';
import { replicaWords } from '../../environment/replicas.js';
import type { Launch, ProcessId } from '../../environment/runtime.js';
import type { Identity } from './identity.js';

export const RECORD_FILE = 'environment.json';

/** The files in one process's folder. */
export const FILES = { orders: 'orders.json', state: 'state.json', log: 'output.log', work: 'work' };

/** What a keeper is to run. It stops when this file goes. */
export interface Orders {
  format: 1;
  /** None means our own worker. */
  command?: string[];
  /** Where it runs, if not in its working folder. */
  folder?: string;
  stop?: Launch['stop'];
  env: Record<string, string>;
  restart: boolean;
}

/** Written by the keeper alone. */
export interface KeeperState {
  format: 1;
  keeper: Identity;
  child?: Identity;
  state: 'running' | 'restarting' | 'exited';
  restarts: number;
  exitCode?: number;
}

/** Names hold no dots. */
export function processFolderName(id: ProcessId): string {
  return [id.stub, id.role, id.instance, ...replicaWords(id)].join('.');
}

export function dataFolderName(id: Pick<ProcessId, 'stub' | 'role' | 'replica'>): string {
  return [id.stub, id.role, ...replicaWords(id)].join('.');
}

export function processIdOf(folderName: string): ProcessId | undefined {
  const [stub, role, instance, replica] = folderName.split('.');
  if (!stub || !instance || (role !== 'worker' && role !== 'server')) return undefined;
  return { stub, role, instance, replica: Number(replica) || undefined };
}

export function recordFileFor(processFolder: string): string {
  return join(processFolder, '..', '..', RECORD_FILE);
}
