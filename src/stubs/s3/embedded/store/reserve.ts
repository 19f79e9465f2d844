import { truncateSync, writeFileSync } from 'node:fs';
import { hasCode } from '../../../../base/errors.js';

const RESERVE_BYTES = 256 * 1024;

export const isDiskFull = (error: unknown) => hasCode(error, 'ENOSPC', 'EDQUOT');

/** Disk space that is held back, because even a delete must be written down before it frees any. */
export class Reserve {
  private whole = false;

  constructor(private readonly path: string) {
    this.refill();
  }

  /** Runs `write`, again with the reserve given up if the disk is full. */
  spendOn<Result>(write: () => Result): Result {
    try {
      return write();
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      truncateSync(this.path);
      this.whole = false;
      return write();
    }
  }

  /** Takes as much as there is. */
  refill(): void {
    if (this.whole) return;
    try {
      writeFileSync(this.path, Buffer.alloc(RESERVE_BYTES));
      this.whole = true;
    } catch (error) {
      if (!isDiskFull(error)) throw error;
    }
  }
}
