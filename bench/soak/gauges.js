import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { memoryMb } from '../support/processes.js';

export function parentOf(pid) {
  return Number(/PPid:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
}

export function gaugeProcess(pid) {
  return { memoryMb: memoryMb(pid), openFiles: readdirSync(`/proc/${pid}/fd`).length };
}

/** Files come and go meanwhile. Links are not followed, since a worker's folder links to its data. */
export function diskMb(folder) {
  const sizes = readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return diskMb(path);
    return entry.isFile() ? (statSync(path, { throwIfNoEntry: false })?.size ?? 0) / 1024 ** 2 : 0;
  });
  return sizes.reduce((sum, size) => sum + size, 0);
}
