import { json } from 'node:stream/consumers';
import { quantileMs } from './measure/histogram.js';
import { Recorder } from './measure/recorder.js';
import type { Sample } from './measure/sample.js';
import type { Load, WorkerSpec, WorkerStatus } from './spec.js';
import { inEffect, Tuner, type TuningChange } from './tuner.js';
import type { ControlRoute, RunningWorker, WorkerContext } from './worker.js';

function loadOf({ from, to, done, added, busy, backlog, strain }: Sample): Load {
  const perSecond = (done * 1000) / (to - from);
  return { perSecond, addedP99Ms: quantileMs(added, 0.99), busy, backlog, saturated: strain !== undefined };
}

/** A kind's worker, with what every kind gets: measuring, and changes while it runs. */
export class Running {
  private readonly recorder: Recorder;
  private readonly tuner: Tuner;

  constructor(
    private readonly worker: RunningWorker<unknown>,
    spec: WorkerSpec,
    context: WorkerContext,
  ) {
    this.recorder = new Recorder(context);
    this.tuner = new Tuner(spec.tunables ?? {}, worker, context, (text) => {
      context.log.info(`changed: ${text}`);
      this.recorder.mark(text);
    });
  }

  async begin(): Promise<this> {
    await this.recorder.start();
    await this.tuner.resume();
    return this;
  }

  get routes(): Record<string, ControlRoute> {
    return {
      ...this.worker.routes,
      'GET /series': ({ searchParams }) =>
        this.recorder.read(Number(searchParams.get('since')), searchParams.has('settled')),
      'GET /total': () => ({ total: this.recorder.total(), latest: this.recorder.latest }),
      'GET /tuning': () => this.tuner.tuning,
      'PATCH /tuning': async (_url, request) => {
        const change = (await json(request)) as TuningChange;
        this.recorder.sample();
        return this.tuner.change(change);
      },
    };
  }

  async status(): Promise<Omit<WorkerStatus, 'state'>> {
    const { latest } = this.recorder;
    const changed = Object.entries(this.tuner.tuning)
      .filter(([, { lasting, temporary }]) => lasting ?? temporary)
      .map(([key, layers]) => ({
        key,
        value: inEffect(layers).written ?? null,
        until: layers.temporary && new Date(layers.temporary.until).toISOString(),
      }));
    return { stats: await this.worker.stats(), load: latest && loadOf(latest), changed };
  }

  async stop(): Promise<void> {
    await this.worker.stop();
    await this.recorder.stop();
  }
}
