import { formatDuration } from '../base/units.js';
import type { Catalogue } from '../check/catalogue.js';
import { type CaseResult, describeFailure, type StepResult } from '../check/results.js';
import { printable } from '../environment/logs.js';
import { table } from './table.js';
import { paint } from './terminal.js';

const COLOURS = { PASS: 'green', FAIL: 'red', SKIP: 'gray' } as const;
const LONGEST_LINE = 1000;

const indented = (text: string) => text.replace(/^/gm, '  ');

const shortened = (line: string) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line);

function describeStep(
  { name, status, retries, failures, info, output }: StepResult,
  verbose: boolean,
): string[] {
  const lines = [...info, ...failures.map(describeFailure), ...(output ? [`result: ${output}`] : [])];
  const details = lines.map((text) => printable(verbose ? text : text.replace(/.+/g, shortened)));
  if (!verbose && status !== 'FAIL') return details;
  const tries = retries > 0 ? ` after ${retries + 1} tries` : '';
  return [`${paint(COLOURS[status], status)} ${printable(name)}${tries}`, ...details.map(indented)];
}

export function describeCase(
  { name, status, durationMs, steps }: CaseResult,
  file: string,
  verbose = false,
): string {
  const time = status === 'SKIP' ? '' : paint('gray', ` (${formatDuration(durationMs)})`);
  const title = `${paint(COLOURS[status], status)} ${file}: ${printable(name)}${time}`;
  return [title, ...steps.flatMap((step) => describeStep(step, verbose)).map(indented)].join('\n');
}

export function describeCatalogue({ steps, sensors, assertions, reports }: Catalogue): string {
  const entry =
    (what: string) =>
    ({ name, description, keys, results }: Catalogue['steps'][number]) => {
      const rows = keys.map((key) => [key.name + (key.required ? ' (required)' : ''), key.description]);
      const details = `${table(['KEY', 'MEANING'], rows)}\nResults: ${results.join(', ')}`;
      return `${paint('bold', `${what} ${name}`)}: ${description}\n${indented(details)}`;
    };
  const lists = [`Assertions: ${assertions.join(', ')}`, `Reports: ${reports.join(', ')}`];
  return [...steps.map(entry('step')), ...sensors.map(entry('sensor')), ...lists].join('\n\n');
}
