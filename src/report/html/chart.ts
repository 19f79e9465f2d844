import type { StubReport } from '../report.js';
import type { Chart } from './charts.js';
import { html, type Markup } from './markup.js';
import { linesOf, plotOf } from './plot.js';

const HEIGHT = 170;
/** Of a row of charts, on a page of full width. */
const ROW_WIDTH = 1260;

/** An SVG chart of one stub, with its saturation shaded and its changes marked. */
function chartOf(chart: Chart, stub: StubReport, width: number): Markup | undefined {
  const plot = plotOf(chart, stub, { width, height: HEIGHT });
  if (!plot) return undefined;
  const { left, right, top, bottom } = plot.box;
  const keys = plot.lines.map(({ label, style }) => html`<span class="key ${style}">${label}</span>`);
  const parts = [
    plot.bands.map(({ x, width }) => html`<path class="band" d="M${x} ${top}h${width}V${bottom}H${x}Z"/>`),
    plot.levels.map(({ y }) => html`<path class="grid" d="M${left} ${y}H${right}"/>`),
    plot.levels.map(
      ({ y, label }) => html`<text x="${left - 8}" y="${y + 4}" text-anchor="end">${label}</text>`,
    ),
    plot.times.map(
      ({ x, label, anchor }) =>
        html`<text x="${x}" y="${bottom + 18}" text-anchor="${anchor}">${label}</text>`,
    ),
    plot.lines.map(({ style, area }) => style === 'main' && html`<path class="area main" d="${area}"/>`),
    plot.lines.map(({ style, path }) => html`<path class="line ${style}" d="${path}"/>`),
    plot.marks.map(({ x }) => html`<path class="mark" d="M${x} ${top}V${bottom}"/>`),
    plot.marks.map(
      ({ x, label }) =>
        html`<circle class="pin" cx="${x}" cy="${top}" r="4"><title>${label}</title></circle>`,
    ),
  ];
  return html`<figure>
<figcaption>${chart.title}${keys}</figcaption>
<svg viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${chart.title} of ${stub.name} over time">
${parts}
</svg></figure>`;
}

/** Those of the charts that have anything to show, side by side. */
export function rowOf(charts: Chart[], stub: StubReport): Markup {
  const drawn = charts.filter((chart) => linesOf(chart, stub.series).length > 0);
  const width = Math.round(ROW_WIDTH / Math.max(2, drawn.length));
  return html`<div class="charts">${drawn.map((chart) => chartOf(chart, stub, width))}</div>`;
}
