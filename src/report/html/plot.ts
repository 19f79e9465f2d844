// A chart as coordinates and paths. The report writes them as text, and the console as elements.
import { clockTime } from '../cells.js';
import type { Figures, StubReport } from '../report.js';
import type { Chart, Line } from './charts.js';

const MARGIN = { left: 58, right: 6, top: 10, bottom: 24 };
/** Half of each is a round number too. */
const ROUND_STEPS = [1, 2, 4, 6, 8, 10];
const NARROWEST_BAND = 2;
/** The combined samples of replicas do not meet exactly. */
const SHORTEST_GAP_MS = 1000;

export interface Plot {
  box: Record<keyof typeof MARGIN, number>;
  lines: (Line & { path: string; area: string })[];
  /** The horizontal rules, and the times below the plot. */
  levels: { y: number; label: string }[];
  times: { x: number; label: string; anchor: 'start' | 'middle' | 'end' }[];
  /** Where it was saturated. */
  bands: { x: number; width: number }[];
  marks: { x: number; label: string }[];
  xOf(iso: string): number;
}

function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * (ROUND_STEPS.find((step) => step * power >= value) ?? 10);
}

/** The unbroken stretches in which a line has figures. */
function runsOf(series: Figures[], line: Line): Figures[][] {
  const runs: Figures[][] = [];
  for (const [index, point] of series.entries()) {
    if (line.of(point) === undefined) continue;
    const [run, before] = [runs.at(-1), series[index - 1]];
    const follows = before && Date.parse(point.from) - Date.parse(before.to) < SHORTEST_GAP_MS;
    if (follows && run && run.at(-1) === before) run.push(point);
    else runs.push([point]);
  }
  return runs;
}

const between = (from: number, to: number, share: number) =>
  Math.round((from + (to - from) * Math.min(1, Math.max(0, share))) * 10) / 10;

/** Without those that are zero throughout. */
export const linesOf = ({ lines }: Chart, series: Figures[]) =>
  lines.filter((line) => series.some((point) => line.of(point)));

/** Undefined if there is nothing to draw. */
export function plotOf(
  chart: Chart,
  { series, saturated, events }: StubReport,
  { width, height }: { width: number; height: number },
): Plot | undefined {
  const [first, last] = [series.at(0), series.at(-1)];
  const lines = linesOf(chart, series);
  if (!first || !last || lines.length === 0) return undefined;
  const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const [start, end] = [Date.parse(first.from), Date.parse(last.to)];
  const values = lines.flatMap((line) => series.map((point) => line.of(point) ?? 0));
  const top = roundUp(Math.max(chart.top ?? 0, ...values));
  const xOf = (iso: string) => between(box.left, box.right, (Date.parse(iso) - start) / (end - start));
  const yOf = (value = 0) => between(box.bottom, box.top, value / top);

  function drawn(line: Line) {
    const runs = runsOf(series, line).map((run) => {
      const [from, to] = [xOf(run.at(0)?.from ?? ''), xOf(run.at(-1)?.to ?? '')];
      const heights = run.map((point) => yOf(line.of(point)));
      const middles = run.map((point, n) => `L${between(xOf(point.from), xOf(point.to), 0.5)} ${heights[n]}`);
      const path = `M${from} ${heights[0]}${middles.join('')}H${to}`;
      return { path, area: `${path}V${box.bottom}H${from}Z` };
    });
    return {
      ...line,
      path: runs.map(({ path }) => path).join(''),
      area: runs.map(({ area }) => area).join(''),
    };
  }

  return {
    box,
    xOf,
    lines: lines.map(drawn),
    levels: [0, top / 2, top].map((value) => ({ y: yOf(value), label: value ? chart.format(value) : '0' })),
    times: (['start', 'middle', 'end'] as const).map((anchor, n) => {
      const iso = new Date(start + ((end - start) * n) / 2).toISOString();
      return { x: xOf(iso), label: clockTime(iso), anchor };
    }),
    bands: saturated.flatMap(({ from, to }) =>
      from && to ? { x: xOf(from), width: Math.max(NARROWEST_BAND, xOf(to) - xOf(from)) } : [],
    ),
    marks: events.map(({ at, text }) => ({ x: xOf(at), label: `${clockTime(at)} ${text}` })),
  };
}
