import type { PackedSample } from './packed.js';
import { coarsened, type Sample, type Span } from './sample.js';

/** In the worker's data. One JSON value a line: a header, then samples and events. */
export const SERIES_FILE = 'worker/series.jsonl';
const SERIES_FORMAT = 1;

/** The latest samples stay a second long. All that came before them share as many again. */
export const KEPT = { recent: 900, older: 900, events: 500 };

export interface SeriesEvent {
  at: number;
  type: 'change' | 'restart';
  text: string;
}

export interface Series<S extends Span = Sample> {
  samples: S[];
  events: SeriesEvent[];
}

export const sampleLine = ({ json }: PackedSample) => `{"sample":${json}}\n`;
export const eventLine = (event: SeriesEvent) => `${JSON.stringify({ event })}\n`;

export function seriesText({ samples, events }: Series<PackedSample>, instance: string): string {
  const header = `${JSON.stringify({ format: SERIES_FORMAT, instance })}\n`;
  return [header, ...samples.map(sampleLine), ...events.map(eventLine)].join('');
}

function parseLine(line: string): {
  format?: number;
  instance?: string;
  sample?: Sample;
  event?: SeriesEvent;
} {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    // A crash or a full disk cut this line short.
    return {};
  }
}

/** Undefined if the text is another run's, since each start by `up` begins a new series. */
export function parseSeries(text: string, instance: string): Series | undefined {
  const [header, ...entries] = text.split('\n').map(parseLine);
  if (header?.format !== SERIES_FORMAT || header.instance !== instance) return undefined;
  return {
    samples: entries.flatMap(({ sample }) => sample ?? []),
    events: entries.flatMap(({ event }) => event ?? []),
  };
}

export function isOverfull({ samples, events }: Series<Span>): boolean {
  return samples.length > KEPT.recent + KEPT.older + 300 || events.length > 2 * KEPT.events;
}

export function bounded<S extends Span>({ samples, events }: Series<S>, merge: (group: S[]) => S): Series<S> {
  const older = coarsened(samples.slice(0, -KEPT.recent), KEPT.older, merge);
  return { samples: [...older, ...samples.slice(-KEPT.recent)], events: events.slice(-KEPT.events) };
}
