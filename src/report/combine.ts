// Pure: the series of a stub's replicas, as one.
import { mergeSamples, type Sample } from '../worker/measure/sample.js';
import type { Series } from '../worker/measure/series.js';

/** A little under a sample's length, since no timer is exact. */
const SHORTEST_WINDOW_MS = 900;

/** One sample for those that replicas took side by side. Work adds up, and `busy` is that of the worst. */
function sideBySide(samples: Sample[]): Sample {
  const sum = (of: (sample: Sample) => number) => samples.reduce((total, sample) => total + of(sample), 0);
  return {
    ...mergeSamples(samples),
    // Their seconds do not begin together. The mean keeps a window's length, and so its rate.
    from: Math.round(sum(({ from }) => from) / samples.length),
    to: Math.round(sum(({ to }) => to) / samples.length),
    busy: Math.max(...samples.map(({ busy }) => busy)),
    backlog: sum(({ backlog }) => backlog),
    memoryBytes: sum(({ memoryBytes }) => memoryBytes),
    peakPerSecond: sum(({ peakPerSecond }) => peakPerSecond),
  };
}

/** Every sample is in exactly one window, so counts stay exact. */
function windowsOf(replicas: Sample[][]): Sample[][][] {
  const all = replicas.flatMap((samples, replica) => samples.map((sample) => ({ sample, replica })));
  const windows: { endsAt: number; parts: Sample[][] }[] = [];
  for (const { sample, replica } of all.sort((a, b) => a.sample.from - b.sample.from)) {
    if (sample.from >= (windows.at(-1)?.endsAt ?? Number.NEGATIVE_INFINITY)) {
      const endsAt = Math.max(sample.to, sample.from + SHORTEST_WINDOW_MS);
      windows.push({ endsAt, parts: replicas.map(() => []) });
    }
    windows.at(-1)?.parts[replica]?.push(sample);
  }
  return windows.map(({ parts }) => parts.filter((part) => part.length > 0));
}

/** `set` reaches all replicas, so the first that has samples tells of the changes. */
export function combineSeries(replicas: Series[]): Series {
  const [first, second] = replicas;
  if (first && !second) return { samples: first.samples, events: first.events };
  const changes = replicas
    .find(({ samples }) => samples.length > 0)
    ?.events.filter(({ type }) => type === 'change');
  const restarts = replicas.flatMap(({ events }, replica) =>
    events
      .filter(({ type }) => type === 'restart')
      .map((event) => ({ ...event, text: `Replica ${replica}: ${event.text}` })),
  );
  return {
    samples: windowsOf(replicas.map(({ samples }) => samples)).map((parts) =>
      sideBySide(parts.map(mergeSamples)),
    ),
    events: [...(changes ?? []), ...restarts].sort((a, b) => a.at - b.at),
  };
}
