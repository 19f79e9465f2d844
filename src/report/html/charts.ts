// What is drawn of a stub, the same in the report and in the console.
import { formatBytes, formatLatency, formatRate, formatShare } from '../../base/units.js';
import type { Figures } from '../report.js';

const MIB = 2 ** 20;

export interface Line {
  label: string;
  /** A class in the page's style. */
  style: 'main' | 'second' | 'asked' | 'bad' | 'warn';
  of(point: Figures): number | undefined;
}

export interface Chart {
  title: string;
  format(value: number): string;
  lines: Line[];
  /** The axis reaches at least this far. */
  top?: number;
}

const perSecond =
  (count: keyof Figures['counts']) =>
  ({ counts, from, to }: Figures) =>
    (counts[count] * 1000) / (Date.parse(to) - Date.parse(from));

export const CHARTS: Chart[] = [
  {
    title: 'Rate',
    format: formatRate,
    lines: [
      { label: 'achieved', style: 'main', of: ({ rate }) => rate.achievedPerSecond },
      { label: 'asked', style: 'asked', of: ({ rate }) => rate.askedPerSecond },
    ],
  },
  {
    title: 'Latency',
    format: formatLatency,
    lines: [
      { label: 'p50', style: 'main', of: ({ latency }) => latency.achieved?.p50Ms },
      { label: 'p99', style: 'second', of: ({ latency }) => latency.achieved?.p99Ms },
      { label: 'asked p99', style: 'asked', of: ({ latency }) => latency.asked?.p99Ms },
    ],
  },
  {
    title: 'Failures',
    format: formatRate,
    top: 2,
    lines: [
      { label: 'given up', style: 'bad', of: perSecond('missed') },
      { label: 'errors', style: 'second', of: perSecond('errors') },
      { label: 'injected', style: 'warn', of: perSecond('faults') },
    ],
  },
  {
    title: 'Backlog',
    format: (waiting) => waiting.toLocaleString('en-US'),
    top: 2,
    lines: [{ label: 'waiting', style: 'main', of: ({ resources }) => resources.backlog }],
  },
  {
    title: 'Load',
    format: formatShare,
    top: 1,
    lines: [
      { label: 'event loop', style: 'main', of: ({ resources }) => resources.busy },
      { label: 'CPU', style: 'second', of: ({ resources }) => resources.cpuCores },
    ],
  },
  {
    title: 'Memory',
    format: (mebibytes) => formatBytes(mebibytes * MIB),
    lines: [{ label: 'resident', style: 'main', of: ({ resources }) => resources.memoryBytes / MIB }],
  },
];
