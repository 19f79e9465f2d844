import { formatDuration } from '../../base/units.js';
import { html, Markup } from '../../report/html/markup.js';
import {
  type CaseResult,
  describeFailure,
  describeRemark,
  type RunResult,
  type StepResult,
  type SuiteResult,
  summaryOf,
} from '../results.js';

const STYLE = new Markup(`
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
details { border-top: 1px solid #8884; padding: .4rem 0 }
summary { cursor: pointer }
small, .SKIP { color: light-dark(#666, #aaa); font-weight: normal }
pre { background: #8882; padding: .5rem; white-space: pre-wrap; overflow-wrap: anywhere }
.PASS { color: light-dark(#17692f, #5fd07f) }
.FAIL { color: light-dark(#b3261e, #ff8a80) }
`);

const heading = ({ status, name, durationMs }: StepResult | CaseResult | SuiteResult) =>
  html`<b class="${status}">${status}</b> ${name} <small>${formatDuration(durationMs)}</small>`;

function stepItem(step: StepResult): Markup {
  const texts = [...step.failures.map(describeFailure), ...step.info, ...(step.output ? [step.output] : [])];
  const retries = step.retries > 0 && html` <small>after ${step.retries + 1} tries</small>`;
  return html`<li>${heading(step)}${retries}${texts.map((text) => html`<pre>${text}</pre>`)}</li>`;
}

const caseSection = (result: CaseResult) => html`
<details${result.status === 'FAIL' && ' open'}><summary>${heading(result)}</summary>
${result.skipped && html`<p>${result.skipped}</p>`}<ol>${result.steps.map(stepItem)}</ol></details>`;

const suiteSection = (suite: SuiteResult) => html`
<section><h2>${heading(suite)}</h2><p><small>${suite.file}, ${suite.startedAt}</small></p>
${suite.warnings.map((warning) => html`<p>Warning: ${describeRemark(warning)}</p>`)}${suite.cases.map(caseSection)}</section>`;

/** One file, with no script and nothing to fetch. */
export function page(run: RunResult): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>stubctl check: ${run.status}</title><style>${STYLE}</style></head>
<body><h1 class="${run.status}">${summaryOf(run)}</h1>${run.suites.map(suiteSection)}</body></html>
`.text;
}
