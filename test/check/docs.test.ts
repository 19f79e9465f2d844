import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { assertions } from '../../src/check/assertions/all.js';
import { runChecks } from '../../src/check/check.js';
import { sensors } from '../../src/check/sensors/all.js';
import { steps } from '../../src/check/steps/all.js';
import { exportVariables } from '../../src/environment/exports.js';
import { codeBlocks } from '../support/docs.js';
import { folderWith } from '../support/folder.js';
import { startStubs } from '../support/stubs.js';
import { failuresIn, freePort, passes, withSteps } from './support.js';

const read = (page) => readFileSync(packageFile(page), 'utf8');

/** Each block starts with a comment that names its file. */
function filesOf(page) {
  const blocks = [...codeBlocks(page, 'yaml'), ...codeBlocks(page, 'js')];
  return Object.fromEntries(blocks.map((block) => [/^\S+ (\S+)/.exec(block)[1], block]));
}

let variables;

beforeAll(async () => {
  const customer = { request: { route: '/customers/{id}' }, response: { body: '{"id": 7, "active": true}' } };
  const { environment } = await startStubs({
    stubs: {
      storage: { kind: 's3', buckets: ['receipts'] },
      mq: { kind: 'mq', queues: ['PAYMENTS'] },
      customers: { kind: 'http', mocks: [customer] },
    },
  });
  variables = { ...(await exportVariables(environment.record)), fraudPort: await freePort() };
});

test('the suites, executors and plug-in of the manual pass, with no warning', async () => {
  const run = await runChecks([folderWith(filesOf('docs/check.md'))], { variables });
  expect(failuresIn(run)).toEqual([]);
  expect(run.suites.flatMap(({ warnings }) => warnings)).toEqual([]);
  expect(run.counts).toEqual({ passed: 4, failed: 0, skipped: 0 });
});

/** The system under test. It archives one payment, and has a large one scored first. */
const PAYMENT_SERVICE = withSteps(
  {
    type: 'mq',
    stub: 'mq',
    action: 'get',
    queue: 'PAYMENTS',
    wait: 30,
    vars: { paid: { from: 'result.body' } },
  },
  {
    type: 'http',
    url: 'http://127.0.0.1:{{.fraudPort}}/score',
    skip: ['paid.amount ShouldBeGreaterThan 1000'],
  },
  { type: 's3', stub: 'storage', action: 'put', bucket: 'receipts', key: '{{uuidv4}}', body: '{{.paid}}' },
);

test.each([
  [20, []],
  [5000, [expect.stringMatching(/^payments.yml:12: Something came that this sensor is there to avoid/)]],
])('a message on MQ, an object in S3 and no call to a fraud service: for %i', async (amount, wanted) => {
  const written = filesOf('docs/check-steps.md')['payments.yml'];
  // On a slow machine the call may take longer than the page waits for it.
  const text = wanted.length > 0 ? written.replace('timeout: 500ms', 'timeout: 30') : written;
  const suite = join(folderWith({ 'payments.yml': text }), 'payments.yml');
  const [run] = await Promise.all([
    runChecks([suite], { variables: { ...variables, amount } }),
    passes(PAYMENT_SERVICE, { variables }),
  ]);
  expect(failuresIn(run)).toEqual(wanted);
});

test('every key, result and assertion is in the manual', () => {
  const names = [...steps, ...sensors].flatMap(({ name, keys, results }) => [
    name,
    ...Object.keys(keys),
    ...results,
  ]);
  expect(names.filter((name) => !read('docs/check-steps.md').includes(`\`${name}\``))).toEqual([]);
  const isListed = (name) =>
    new RegExp(`\`(Not)?${name.replace(/^Should(Not)?/, '')}\\b`).test(read('docs/check.md'));
  expect(assertions.map(({ name }) => name).filter((name) => !isListed(name))).toEqual([]);
});
