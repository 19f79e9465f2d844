import { createHash } from 'node:crypto';
import type { CompletedPart } from '@aws-sdk/client-s3';
import type { Intent, Intents } from './intents.js';
import type { Part } from './parts.js';
import { isRefusal } from './requests.js';
import type { Store } from './store.js';

/** Puts objects into the store, so that the ledger lists all that arrive and no others. */
export class Uploader {
  constructor(
    private readonly store: Store,
    private readonly intents: Intents,
    private readonly stopping: AbortSignal,
  ) {}

  async upload(intent: Intent, parts: AsyncIterable<Part>): Promise<void> {
    try {
      await this.transfer(intent, parts);
      this.intents.fulfil(intent, new Date());
    } catch (error) {
      const leftNothing = intent.uploadId === undefined && (isRefusal(error) || !intent.content);
      if (leftNothing) this.intents.drop(intent.id);
      else this.intents.inDoubt.set(intent.id, intent);
      throw error;
    }
  }

  /** Asks the store what became of an upload in doubt, and gives true if the object is there. */
  async settle(intent: Intent): Promise<boolean> {
    // Taken off the list meanwhile, so that nobody else settles it too.
    this.intents.inDoubt.delete(intent.id);
    try {
      return await this.inquire(intent);
    } catch (error) {
      this.intents.inDoubt.set(intent.id, intent);
      throw error;
    }
  }

  private async inquire(intent: Intent): Promise<boolean> {
    const storedAt = intent.content && (await this.store.storedAt(intent));
    if (storedAt) {
      this.intents.fulfil(intent, storedAt);
      return true;
    }
    if (intent.uploadId !== undefined) await this.store.abortParts(intent);
    this.intents.drop(intent.id);
    return false;
  }

  private async transfer(intent: Intent, parts: AsyncIterable<Part>): Promise<void> {
    const hash = createHash('sha256');
    const done: CompletedPart[] = [];
    let size = 0;
    for await (const { bytes, last } of parts) {
      hash.update(bytes);
      size += bytes.length;
      if (done.length === 0 && last) {
        const sha256 = hash.digest();
        this.amend(intent, { content: { size, sha256: sha256.toString('hex') } });
        return this.store.put(intent, bytes, sha256);
      }
      this.stopping.throwIfAborted();
      if (done.length === 0) this.amend(intent, { uploadId: await this.store.beginParts(intent) });
      done.push(await this.store.putPart(intent, done.length + 1, bytes));
    }
    this.amend(intent, { content: { size, sha256: hash.digest('hex') } });
    await this.store.completeParts(intent, done);
  }

  private amend(intent: Intent, change: Partial<Intent>): void {
    this.intents.declare(Object.assign(intent, change));
  }
}
