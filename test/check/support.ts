import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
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

/** A suite of one case, with one sensor or a list of them. */
export const withSensors = (sensors, ...steps) => ({
  testcases: [{ name: 'one', sensors: [sensors].flat(), steps }],
});

/** Makes steps that have the keys of `base`, and assert `facts` of their result. */
export const stepsLike =
  (base) =>
  (keys, ...facts) => ({ ...base, ...keys, assertions: facts.map((fact) => `result.${fact}`) });

/** A server on loopback, until the test ends. Gives its port. */
export async function listenTcp(accept) {
  const server = createServer({ allowHalfOpen: true }, accept).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** The message of a run that is refused before it starts. */
export async function refusal(suite, options) {
  const error = await check(suite, options).then(
    () => expect.unreachable('It ran.'),
    (thrown) => thrown,
  );
  expect(error.exitCode).toBe(2);
  return withoutFolder(error.message);
}
