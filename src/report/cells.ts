// The report's figures as text, the same in the terminal and on the page.
import { formatBytes, formatLatency, formatRate, formatShare } from '../base/units.js';
import type { Latency, ReplicaReport, StubReport } from './report.js';
import type { Saturation } from './saturation.js';

const NONE = '-';

const pair = (latency?: Latency) =>
  latency && latency.p99Ms > 0 ? `${formatLatency(latency.p50Ms)} / ${formatLatency(latency.p99Ms)}` : NONE;

export const VERDICT_WORDS = { 'kept-up': 'kept up', saturated: 'saturated' };

export const COLUMNS: Record<string, (stub: StubReport) => string> = {
  done: ({ counts }) => counts?.done.toLocaleString('en-US') ?? NONE,
  'asked rate': ({ rate }) => (rate?.askedPerSecond === undefined ? NONE : formatRate(rate.askedPerSecond)),
  rate: ({ rate }) => (rate?.achievedPerSecond ? formatRate(rate.achievedPerSecond) : NONE),
  'asked p50 / p99': ({ latency }) => pair(latency?.asked),
  'p50 / p99': ({ latency }) => pair(latency?.achieved),
  busy: ({ resources }) => (resources ? formatShare(resources.busy) : NONE),
};

export const clockTime = (iso: string) => new Date(iso).toLocaleTimeString('en-GB');

export function saturationText({ replica, from, to, why, advice }: Saturation): string {
  const subject = replica === undefined ? 'Saturated' : `Replica ${replica} did not keep up`;
  return `${subject}${from && to ? ` from ${clockTime(from)} to ${clockTime(to)}` : ''}. ${why} ${advice}`;
}

function partOf({ counts, host, lost }: ReplicaReport): string {
  return `${lost ? 'an unknown number' : (counts?.done ?? 0).toLocaleString('en-US')} on ${host}`;
}

/** All that is worth saying of a stub besides its figures and its saturation. */
export function remarksOn({ counts, server, note, events, replicas }: StubReport): string[] {
  const used =
    server &&
    `Its container has used ${server.cpuSeconds.toFixed(1)} s of CPU, was throttled ${formatShare(server.throttledShare)} of the time, and holds ${formatBytes(server.memoryBytes)}.`;
  const remarks = [
    counts?.errors
      ? `${counts.errors.toLocaleString('en-US')} failed without being asked to. See its logs.`
      : undefined,
    counts?.faults ? `${counts.faults.toLocaleString('en-US')} faults were injected, as asked.` : undefined,
    replicas && `Its replicas did ${replicas.map(partOf).join(', ')}.`,
    note,
    used,
    ...events.map(
      ({ at, type, text }) => `${clockTime(at)} ${type === 'change' ? `Changed: ${text}` : text}`,
    ),
  ];
  return remarks.filter((remark) => remark !== undefined);
}
