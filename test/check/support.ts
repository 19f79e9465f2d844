import { join } from 'node:path';
import { expect } from 'vitest';
import { runChecks } from '../../src/check/check.js';
import { describeFailure, failuresOf } from '../../src/check/results.js';
import { dedent, folderWith } from '../support/folder.js';

export { freePort } from '../../bench/support/processes.js';

/** Runs a suite, given as YAML or as an object, beside `files`. Takes the options of `runChecks` too. */
export function check(suite, { files = {}, ...options } = {}) {
  const text = typeof suite === 'string' ? dedent(suite) : JSON.stringify(suite, null, 1);
  return runChecks([join(folderWith({ ...files, 'suite.yml': text }), 'suite.yml')], options);
}

/** A message without the temporary folder in its paths. */
export const withoutFolder = (text) =>
  text.replaceAll(new RegExp(`${process.env.TEST_SCRATCH}/\\w+/`, 'g'), '');

export const failuresIn = (run) =>
  run.suites
    .flatMap(({ cases }) => cases.flatMap(failuresOf))
    .map(describeFailure)
    .map(withoutFolder);

/** Its failures, as the terminal shows them. */
export const failures = async (suite, options) => failuresIn(await check(suite, options));

export async function passes(suite, options) {
  const run = await check(suite, options);
  expect(failuresIn(run)).toEqual([]);
  expect(run.status).toBe('PASS');
  return run;
}

/** A suite of one case. */
export const withSteps = (...steps) => ({ testcases: [{ name: 'one', steps }] });

/** The message of a run that is refused before it starts. */
export async function refusal(suite, options) {
  const error = await check(suite, options).then(
    () => expect.unreachable('It ran.'),
    (thrown) => thrown,
  );
  expect(error.exitCode).toBe(2);
  return withoutFolder(error.message);
}
