import { COLUMNS, remarksOn, saturationText, VERDICT_WORDS } from '../cells.js';
import { type Report, type StubReport, summaryOf } from '../report.js';
import { rowOf } from './chart.js';
import { CHARTS } from './charts.js';
import { html, type Markup } from './markup.js';
import { STYLE } from './style.js';

/** Rate and latency get a row to themselves. */
const LEADING_CHARTS = 2;

const verdictOf = ({ verdict }: StubReport) =>
  html`<span class="badge ${verdict}">${VERDICT_WORDS[verdict]}</span>`;

const saturatedFirst = (a: StubReport, b: StubReport) =>
  Number(b.verdict === 'saturated') - Number(a.verdict === 'saturated');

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
${[CHARTS.slice(0, LEADING_CHARTS), CHARTS.slice(LEADING_CHARTS)].map((charts) => rowOf(charts, stub))}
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
<header><h1 class="${report.verdict}">${summaryOf(report)}</h1><p>${report.name}, on the ${report.runtime} runtime. ${made}. In the charts, a red band is saturation and a dotted line is a change or a restart.</p></header>
${overview(report.stubs)}
${report.stubs.toSorted(saturatedFirst).map(details)}
</body></html>
`.text;
}
