import { join } from 'node:path';
import type { ProcessId } from '../../environment/runtime.js';
import type { Identity } from './identity.js';

export const RECORD_FILE = 'environment.json';

/** The files in one process's folder. */
export const FILES = { orders: 'orders.json', state: 'state.json', log: 'output.log', work: 'work' };

/** What a keeper is to run. It stops when this file goes. */
export interface Orders {
  format: 1;
  /** None means our own worker. */
  command?: string[];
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
export function processFolderName({ stub, role, instance }: ProcessId): string {
  return `${stub}.${role}.${instance}`;
}

export function processIdOf(folderName: string): ProcessId | undefined {
  const [stub, role, instance] = folderName.split('.');
  return stub && instance && (role === 'worker' || role === 'server') ? { stub, role, instance } : undefined;
}

export function recordFileFor(processFolder: string): string {
  return join(processFolder, '..', '..', RECORD_FILE);
}
