import { closeSync, existsSync, fstatSync, openSync, writeSync } from 'node:fs';
import { hasCode } from '../../base/errors.js';
import { renameOver } from '../../base/files.js';

const LOG_LIMITS = { fileBytes: 5 * 1024 * 1024, files: 3 };

const NEWLINE = 0x0a;

/** A log's files, oldest first. */
export function logFiles(path: string): string[] {
  return Array.from({ length: LOG_LIMITS.files }, (_, age) =>
    age === 0 ? path : `${path}.${age}`,
  ).reverse();
}

/** Appends to a log, and rotates it between lines. */
export class LogWriter {
  private descriptor: number;
  private size: number;

  constructor(
    private readonly path: string,
    private readonly fileBytes = LOG_LIMITS.fileBytes,
  ) {
    this.descriptor = openSync(path, 'a', 0o600);
    this.size = fstatSync(this.descriptor).size;
  }

  write(chunk: Buffer): void {
    try {
      if (this.size + chunk.length <= this.fileBytes) {
        this.size += writeSync(this.descriptor, chunk);
        return;
      }
      const lineEnd = chunk.lastIndexOf(NEWLINE) + 1;
      writeSync(this.descriptor, chunk.subarray(0, lineEnd));
      this.rotate();
      this.size = writeSync(this.descriptor, chunk.subarray(lineEnd));
    } catch (error) {
      // A full disk costs log lines, not the stub.
      if (!hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
    }
  }

  private rotate(): void {
    logFiles(this.path).reduce((older, file) => {
      if (existsSync(file)) renameOver(file, older);
      return file;
    });
    const full = this.descriptor;
    this.descriptor = openSync(this.path, 'a', 0o600);
    closeSync(full);
  }
}
