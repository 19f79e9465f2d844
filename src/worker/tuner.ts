import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { oneAtATime } from '../base/concurrency.js';
import { messageOf, UsageError } from '../base/errors.js';
import { readOwnJson, writeAtomically } from '../base/files.js';
import { LONGEST_TIMER_MS } from '../base/units.js';
import type { KeyValue } from '../manifest/syntax.js';
import type { RunningWorker, WorkerContext } from './worker.js';

const TUNING_FILE = 'worker/tuning.json';
const TUNING_FORMAT = 1;

/** A key's values, each over the one before. */
export interface KeyLayers {
  manifest: KeyValue;
  lasting?: KeyValue;
  temporary?: KeyValue & { until: number };
}

export type Tuning = Record<string, KeyLayers>;

/** The body of `PATCH /tuning`. Its values are already checked. */
export interface TuningChange {
  /** Null goes back to the manifest's value. */
  keys: Record<string, KeyValue | null>;
  forMs?: number;
  /** For the report. */
  description: string;
}

export const inEffect = ({ manifest, lasting, temporary }: KeyLayers): KeyValue =>
  temporary ?? lasting ?? manifest;

function mapKeys<T>(tuning: Tuning, map: (layers: KeyLayers, key: string) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(tuning).map(([key, layers]) => [key, map(layers, key)]));
}

/** Keeps what `stubctl set` changed. It lives in the worker, so that a change ends on time with no CLI running. */
export class Tuner {
  private readonly path: string;
  private timer?: NodeJS.Timeout;
  private readonly inTurn = oneAtATime();
  tuning: Tuning;

  constructor(
    tunables: Record<string, KeyValue>,
    private readonly worker: RunningWorker<unknown>,
    private readonly context: Pick<WorkerContext, 'dataDir' | 'instance' | 'log'>,
    private readonly mark: (text: string) => void,
  ) {
    this.path = join(context.dataDir, TUNING_FILE);
    this.tuning = Object.fromEntries(Object.entries(tunables).map(([key, manifest]) => [key, { manifest }]));
  }

  /** After a crash, takes up the changes that were in effect. */
  async resume(): Promise<void> {
    const stored = await readOwnJson<{ format: number; instance: string; tuning: Tuning }>(this.path);
    if (stored?.format === TUNING_FORMAT && stored.instance === this.context.instance)
      await this.apply(stored.tuning);
  }

  change({ keys, forMs, description }: TuningChange): Promise<Tuning> {
    const changed = (layers: KeyLayers, key: string): KeyLayers => {
      const value = keys[key];
      if (value === undefined) return layers;
      if (value === null) return { manifest: layers.manifest };
      if (forMs === undefined) return { manifest: layers.manifest, lasting: value };
      return { ...layers, temporary: { ...value, until: Date.now() + forMs } };
    };
    return this.inTurn(async () => {
      await this.apply(mapKeys(this.tuning, changed));
      this.mark(description);
      return this.tuning;
    });
  }

  private async apply(tuning: Tuning): Promise<void> {
    if (!this.worker.tune) throw new UsageError('Nothing can change while it runs on this engine.');
    await this.worker.tune(mapKeys(tuning, (layers) => inEffect(layers).value));
    this.tuning = tuning;
    clearTimeout(this.timer);
    const next = Math.min(
      ...Object.values(tuning).map(({ temporary }) => temporary?.until ?? Number.POSITIVE_INFINITY),
    );
    if (Number.isFinite(next)) {
      const putBack = () =>
        this.inTurn(() => this.expire()).catch((error) => this.context.log.error(messageOf(error)));
      this.timer = setTimeout(putBack, Math.min(LONGEST_TIMER_MS, next - Date.now() + 1)).unref();
    }
    await mkdir(dirname(this.path), { recursive: true });
    await writeAtomically(
      this.path,
      JSON.stringify({ format: TUNING_FORMAT, instance: this.context.instance, tuning }),
    );
  }

  private async expire(): Promise<void> {
    const now = Date.now();
    const isOver = ({ temporary }: KeyLayers) => temporary !== undefined && temporary.until <= now;
    const over = Object.entries(this.tuning).flatMap(([key, layers]) => (isOver(layers) ? [key] : []));
    await this.apply(
      mapKeys(this.tuning, (layers) => (isOver(layers) ? { ...layers, temporary: undefined } : layers)),
    );
    if (over.length > 0) this.mark(`${over.join(', ')} put back`);
  }
}
