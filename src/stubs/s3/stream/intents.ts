import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Checkpoint } from '../../../behaviour/pace/checkpoint.js';
import type { Ledger } from './ledger.js';

/** What is about to be asked of the store. */
export interface Intent {
  id: string;
  bucket: string;
  key: string;
  uploadId?: string;
  /** Known before the request that makes the object appear. */
  content?: { size: number; sha256: string };
}

/**
 * Uploads whose outcome is not in the ledger, a file each. One that outlives its upload is _in doubt_: after a
 * crash or a lost answer, only the store knows whether the object is there.
 */
export class Intents {
  readonly inDoubt = new Map<string, Intent>();
  private readonly folder: string;

  constructor(
    dataDir: string,
    private readonly ledger: Ledger,
  ) {
    this.folder = join(dataDir, 'intents');
    mkdirSync(this.folder, { recursive: true });
    for (const id of readdirSync(this.folder)) {
      const file = new Checkpoint<Intent>(join(this.folder, id));
      file.close();
      // The crash came before the file was written, or between the two steps of `fulfil`.
      if (!file.found || id === ledger.last?.id) this.drop(id);
      else this.inDoubt.set(id, file.found);
    }
  }

  declare(intent: Intent): void {
    const file = new Checkpoint<Intent>(join(this.folder, intent.id));
    try {
      file.save(intent);
    } finally {
      file.close();
    }
  }

  fulfil({ id, bucket, key, content }: Intent, time: Date): void {
    if (content) this.ledger.append({ id, bucket, key, ...content, time: time.toISOString() });
    this.drop(id);
  }

  drop(id: string): void {
    this.inDoubt.delete(id);
    rmSync(join(this.folder, id), { force: true });
  }
}
