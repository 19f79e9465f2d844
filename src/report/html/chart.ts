import { clockTime } from '../cells.js';
import type { Figures, StubReport } from '../report.js';
import { html, type Markup } from './markup.js';

const SIZE = { width: 420, height: 170 };
const PLOT = { left: 62, right: 412, top: 10, bottom: 146 };

export interface Line {
  label: string;
  /** A class in the page's style. */
  style: 'main' | 'second' | 'asked';
  of(point: Figures): number | undefined;
}

export interface Chart {
  title: string;
  format(value: number): string;
  lines: Line[];
  /** The top of the axis, for a scale that has one. */
  top?: number;
}

/** The next of 1, 2 and 5 times a power of ten. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value || 1));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

type Scale = (value: number) => number;

/** Steps, because each figure holds for its whole stretch. A stretch with no figure is a gap. */
function pathOf(series: Figures[], line: Line, x: Scale, y: Scale): string {
  const steps = series.map((point, index) => {
    const value = line.of(point);
    if (value === undefined) return '';
    const before = series[index - 1];
    const joined = before?.to === point.from && line.of(before) !== undefined;
    return `${joined ? 'V' : `M${x(Date.parse(point.from))} `}${y(value)}H${x(Date.parse(point.to))}`;
  });
  return steps.join('');
}

/** An SVG chart of one stub, with its saturation shaded and its changes marked. */
export function chartOf(
  { title, format, lines: all, top: fixedTop }: Chart,
  stub: StubReport,
): Markup | undefined {
  const { series, saturated, events } = stub;
  const [first, last] = [series.at(0), series.at(-1)];
  const lines = all.filter((line) => series.some((point) => line.of(point)));
  if (!first || !last || lines.length === 0) return undefined;
  const [start, end] = [Date.parse(first.from), Date.parse(last.to)];
  const top =
    fixedTop ?? roundUp(Math.max(...lines.flatMap((line) => series.map((point) => line.of(point) ?? 0))));
  const between = (from: number, to: number, share: number) =>
    Math.round((from + (to - from) * Math.min(1, Math.max(0, share))) * 10) / 10;
  const x: Scale = (time) => between(PLOT.left, PLOT.right, (time - start) / (end - start));
  const y: Scale = (value) => between(PLOT.bottom, PLOT.top, value / top);

  const grid = [0, top / 2, top].map(
    (value) =>
      html`<path class="grid" d="M${PLOT.left} ${y(value)}H${PLOT.right}"/><text x="${PLOT.left - 6}" y="${y(value) + 4}" text-anchor="end">${format(value)}</text>`,
  );
  const bands = saturated.map(
    ({ from, to }) =>
      from &&
      to &&
      html`<path class="band" d="M${x(Date.parse(from))} ${PLOT.top}H${x(Date.parse(to))}V${PLOT.bottom}H${x(Date.parse(from))}Z"/>`,
  );
  const marks = events.map(
    ({ at, text }) =>
      html`<path class="mark" d="M${x(Date.parse(at))} ${PLOT.top}V${PLOT.bottom}"><title>${text}</title></path>`,
  );
  return html`<figure>
<figcaption>${title}${lines.map(({ label, style }) => html`<span class="key ${style}">${label}</span>`)}</figcaption>
<svg viewBox="0 0 ${SIZE.width} ${SIZE.height}" role="img" aria-label="${title} of ${stub.name} over time">
${bands}${grid}${marks}
${lines.map((line) => html`<path class="line ${line.style}" d="${pathOf(series, line, x, y)}"/>`)}
<text x="${PLOT.left}" y="${SIZE.height - 6}">${clockTime(first.from)}</text>
<text x="${PLOT.right}" y="${SIZE.height - 6}" text-anchor="end">${clockTime(last.to)}</text>
</svg></figure>`;
}
