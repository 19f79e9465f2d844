import { formatBytes, formatLatency, formatRate, formatShare } from '../../base/units.js';
import { COLUMNS, remarksOn, saturationText, VERDICT_WORDS } from '../cells.js';
import { type Report, type StubReport, summaryOf } from '../report.js';
import { type Chart, chartOf } from './chart.js';
import { html, type Markup } from './markup.js';
import { STYLE } from './style.js';

const CHARTS: Chart[] = [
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
    title: 'Load',
    format: formatShare,
    top: 1,
    lines: [
      { label: 'event loop', style: 'main', of: ({ resources }) => resources.busy },
      { label: 'one core', style: 'second', of: ({ resources }) => resources.cpuCores },
    ],
  },
  {
    title: 'Memory',
    format: (mebibytes) => formatBytes(mebibytes * 2 ** 20),
    lines: [{ label: 'resident', style: 'main', of: ({ resources }) => resources.memoryBytes / 2 ** 20 }],
  },
  {
    title: 'Backlog',
    format: String,
    lines: [{ label: 'waiting', style: 'main', of: ({ resources }) => resources.backlog }],
  },
];

const verdictOf = ({ verdict }: StubReport) =>
  html`<span class="${verdict}">${VERDICT_WORDS[verdict]}</span>`;

function overview(stubs: StubReport[]): Markup {
  const row = (
    stub: StubReport,
  ) => html`<tr><td><a href="#${stub.name}">${stub.name}</a></td><td>${verdictOf(stub)}</td>
${Object.values(COLUMNS).map((cell) => html`<td>${cell(stub)}</td>`)}</tr>`;
  const titles = ['stub', 'verdict', ...Object.keys(COLUMNS)].map((title) => html`<th>${title}</th>`);
  return html`<section><table><tr>${titles}</tr>${stubs.map(row)}</table></section>`;
}

function details(stub: StubReport): Markup {
  const remarks = remarksOn(stub).map((remark) => html`<li>${remark}</li>`);
  return html`<section id="${stub.name}">
<h2>${stub.name}<small>${stub.kind}</small>${verdictOf(stub)}</h2>
${stub.saturated.map((saturation) => html`<p class="saturated">${saturationText(saturation)}</p>`)}
<div class="charts">${CHARTS.map((chart) => chartOf(chart, stub))}</div>
${remarks.length > 0 && html`<ul>${remarks}</ul>`}
</section>`;
}

/** One file, with no script and nothing fetched. */
export function reportPage(report: Report): string {
  const made = new Date(report.at).toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'long' });
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${report.name}: stubctl report</title><style>${STYLE}</style></head><body>
<header><h1 class="${report.verdict}">${summaryOf(report)}</h1><p>${report.name}, on the ${report.runtime} runtime. ${made}.</p></header>
${overview(report.stubs)}
${report.stubs.map(details)}
</body></html>
`.text;
}
