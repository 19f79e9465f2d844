import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, unlessMissing } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { type Counts, MEASURING } from '../meter.js';
import type { WorkerContext } from '../worker.js';
import { mergePacked, type PackedSample, pack, unpack } from './packed.js';
import { mergeSamples, type Sample } from './sample.js';
import {
  bounded,
  eventLine,
  isOverfull,
  parseSeries,
  SERIES_FILE,
  type Series,
  type SeriesEvent,
  sampleLine,
  seriesText,
} from './series.js';
import { StrainWatch } from './strain.js';

const SAMPLE_MS = 1000;
/** Less time than this is too little to judge. */
const SHORTEST_SAMPLE_MS = 50;
const LOOP_PROBE_MS = 20;

function wantedIn(
  { done, errors, missed }: Counts,
  spanMs: number,
  askedPerSecond?: number,
): number | undefined {
  if (askedPerSecond === undefined) return undefined;
  // A stream that has just finished asks for nothing now, yet did for part of this time.
  return askedPerSecond === 0 ? done + errors + missed : (askedPerSecond * spanMs) / 1000;
}

/** Reads the meter every second, into a bounded series that outlives a crash. */
export class Recorder {
  private readonly path: string;
  private readonly loopDelay = monitorEventLoopDelay({ resolution: LOOP_PROBE_MS });
  private readonly watch = new StrainWatch();
  private series: Series<PackedSample> = { samples: [], events: [] };
  private sum?: Sample;
  private last = { at: Date.now(), cpu: process.cpuUsage() };
  private writing = Promise.resolve();
  private writeFailed = false;
  /** The latest whole second. */
  latest?: Sample;

  constructor(private readonly context: Pick<WorkerContext, 'dataDir' | 'instance' | 'meter' | 'log'>) {
    this.path = join(context.dataDir, SERIES_FILE);
  }

  async start(): Promise<void> {
    const { instance } = this.context;
    const earlier = parseSeries((await unlessMissing(readFile(this.path, 'utf8'))) ?? '', instance);
    if (earlier) {
      const restart: SeriesEvent = { at: Date.now(), type: 'restart', text: 'The worker restarted.' };
      this.series = { samples: earlier.samples.map(pack), events: [...earlier.events, restart] };
      if (earlier.samples.length > 0) this.sum = mergeSamples(earlier.samples);
    }
    this.rewrite();
    if (!MEASURING) return;
    this.loopDelay.enable();
    const tick = () => {
      this.latest = this.sample() ?? this.latest;
    };
    setInterval(tick, SAMPLE_MS).unref();
  }

  mark(text: string): void {
    const event: SeriesEvent = { at: Date.now(), type: 'change', text };
    this.series.events.push(event);
    this.write(() => appendFile(this.path, eventLine(event)));
  }

  /** What ended after `since`, up to this moment or, if `settled`, up to the last sample. */
  async read(since = 0, settled = false): Promise<Series> {
    if (!settled) await this.catchUp();
    const { samples, events } = this.series;
    return {
      samples: samples.filter(({ to }) => to > since).map(unpack),
      events: events.filter(({ at }) => at > since),
    };
  }

  /** The whole run, up to the last sample. */
  total(): Sample {
    return this.sum ?? mergeSamples([]);
  }

  async stop(): Promise<void> {
    await this.catchUp();
    await this.writing;
  }

  /** Ends the current sample, as it must be before a rate changes. */
  sample(): Sample | undefined {
    const { meter } = this.context;
    const { at: from, cpu: cpuBefore } = this.last;
    const now = { at: Date.now(), cpu: process.cpuUsage() };
    const spanMs = now.at - from;
    // A clock that was set back must not stop the series.
    if (spanMs < 0) this.last = now;
    if (spanMs < SHORTEST_SAMPLE_MS) return undefined;
    const reading = meter.take();
    const sample: Sample = {
      ...reading,
      from,
      to: now.at,
      wanted: wantedIn(reading, spanMs, meter.gauges.askedPerSecond?.()),
      cpuMs: Math.round((now.cpu.user + now.cpu.system - cpuBefore.user - cpuBefore.system) / 1000),
      backlog: meter.gauges.backlog?.() ?? 0,
      loopDelayMs: Math.max(0, Math.round(this.loopDelay.max / 1e6) - LOOP_PROBE_MS),
      memoryBytes: process.memoryUsage.rss(),
      peakPerSecond: (reading.done * 1000) / Math.max(spanMs, SAMPLE_MS),
    };
    sample.strain = this.watch.judge(sample);
    this.last = now;
    this.loopDelay.reset();
    this.sum = this.sum ? mergeSamples([this.sum, sample]) : sample;
    const packed = pack(sample);
    this.series.samples.push(packed);
    if (isOverfull(this.series)) this.rewrite();
    else this.write(() => appendFile(this.path, sampleLine(packed)));
    return sample;
  }

  /** Gets all that was counted so far into a sample, which cannot be taken right after another. */
  private async catchUp(): Promise<void> {
    const { last } = this;
    while (this.last === last && !this.sample()) await sleep(SHORTEST_SAMPLE_MS / 5);
  }

  private rewrite(): void {
    this.series = bounded(this.series, mergePacked);
    const text = seriesText(this.series, this.context.instance);
    this.write(async () => {
      await mkdir(dirname(this.path), { recursive: true });
      await writeAtomically(this.path, text);
    });
  }

  /** The series is also in memory, so a disk that is full is worth one warning and no more. */
  private write(work: () => Promise<void>): void {
    this.writing = this.writing.then(work).catch((error) => {
      if (!this.writeFailed) this.context.log.warn(`Cannot store measurements: ${messageOf(error)}`);
      this.writeFailed = true;
    });
  }
}
