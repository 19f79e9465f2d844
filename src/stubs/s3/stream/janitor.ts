import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../base/errors.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { Intents } from './intents.js';
import { isRefusal } from './requests.js';
import type { Retention } from './retention.js';
import type { Uploader } from './uploader.js';

const PAUSE_MS = { usual: 200, afterFailure: 5000 };

interface JanitorParts {
  intents: Intents;
  uploader: Uploader;
  retention?: Retention;
}

/** The work beside the uploads: settling those in doubt, and deleting what is no longer retained. */
export class Janitor {
  private rounds: Promise<boolean> = Promise.resolve(true);

  constructor(
    private readonly context: Pick<WorkerContext, 'log' | 'meter' | 'signal'>,
    private readonly parts: JanitorParts,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Goes on after the stream has finished, since objects still grow old. */
  async run(): Promise<void> {
    while (!this.context.signal.aborted) {
      await sleep((await this.tidy()) ? PAUSE_MS.usual : PAUSE_MS.afterFailure);
    }
  }

  /** A whole round, after any that is under way. Gives false if the store did not let it finish. */
  tidy(): Promise<boolean> {
    this.rounds = this.rounds.then(() => this.round());
    return this.rounds;
  }

  private async round(): Promise<boolean> {
    const { log, meter, signal } = this.context;
    try {
      do await this.settleDoubts();
      while (!signal.aborted && (await this.parts.retention?.trim()));
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      this.onFailure(error);
      meter.error();
      log.warn(messageOf(error));
      return false;
    }
  }

  private async settleDoubts(): Promise<void> {
    const { intents, uploader } = this.parts;
    for (const intent of [...intents.inDoubt.values()]) {
      try {
        await uploader.settle(intent);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        intents.drop(intent.id);
        this.context.log.warn({ key: intent.key }, `The ledger may lack this object. ${error.message}`);
      }
    }
  }
}
