import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { run, UsageError, up } from '../../src/index.js';
import { launch } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { eventually } from '../support/stubs.js';
import { idle, workspace } from './support.js';

const people = {
  kind: 'http',
  mocks: [{ request: { method: 'GET', path: '/people' }, response: { body: '${WHO:-Ada}' } }],
};
const environments = () => readdirSync(join(process.env.STUBCTL_HOME, 'local'));

/** A project that has this package installed. */
function dependent(manifest, files) {
  const space = workspace(manifest, files);
  mkdirSync(join(space.cwd, 'node_modules'));
  symlinkSync(packageFile(), join(space.cwd, 'node_modules/stubctl'));
  return space;
}

it('starts stubs, changes and reports on them, and removes them when disposed', async () => {
  const { cwd } = workspace({ stubs: { people, idle } });
  const stubs = await up({ cwd, stubs: ['people'], variables: { WHO: 'Grace' } });
  expect(await (await fetch(`${stubs.env.STUB_PEOPLE_URL}/people`)).text()).toBe('Grace');
  await stubs.set('people', { 'fault.rate': '100%', 'fault.status': 503 });
  expect((await fetch(`${stubs.stub('people').url}/people`)).status).toBe(503);
  expect((await stubs.status()).stubs).toMatchObject([{ name: 'people', state: 'ready' }]);
  expect((await stubs.report()).stubs[0].counts).toMatchObject({ faults: 1 });
  expect(() => stubs.stub('peple')).toThrow('Did you mean "people"?');
  await stubs[Symbol.asyncDispose]();
  await stubs.down();
  expect([environments(), readdirSync(cwd)]).toEqual([[], ['stubs.yml']]);
});

it('starts from a saved state, with the objects and the credentials that it had', async () => {
  const files = {
    'seed.yml':
      'testcases: [{ name: seed, steps: [{ type: s3, stub: storage, action: put, bucket: inbox, key: a, body: seeded }] }]',
  };
  const setup = [{ check: 'seed.yml' }, 'echo $STUB_STORAGE_SECRET_KEY > secret'];
  const space = workspace(
    { stubs: { storage: { kind: 's3', buckets: ['inbox'] } }, states: { seeded: { setup } } },
    files,
  );
  for (const _ of ['built', 'saved']) {
    const stubs = await up({ cwd: space.cwd, state: 'seeded' });
    const { url: endpoint, region, accessKey: accessKeyId } = stubs.stub('storage');
    const credentials = { accessKeyId, secretAccessKey: space.read('secret').trim() };
    const client = new S3Client({ endpoint, region, credentials, forcePathStyle: true });
    const { Body } = await client.send(new GetObjectCommand({ Bucket: 'inbox', Key: 'a' }));
    expect(await Body.transformToString()).toBe('seeded');
    await client.send(new PutObjectCommand({ Bucket: 'inbox', Key: 'a', Body: 'spoilt' }));
    await stubs.down();
  }
});

it('rejects and leaves nothing when a start fails, and tells of a death', async () => {
  const broken = { kind: 'service', command: 'exit 3', ready: 'file:never' };
  const frail = { kind: 'service', command: 'until [ -e die ]; do sleep 0.1; done', abortOnError: true };
  const { cwd, write } = workspace({ stubs: { broken, frail } });
  await expect(up({ cwd })).rejects.toThrow('"broken" did not start');
  await expect(up({ cwd, state: 'none' })).rejects.toBeInstanceOf(UsageError);
  const stubs = await up({ cwd, stubs: ['frail'] });
  write('die', '');
  await eventually(() => expect(stubs.signal.aborted).toBe(true));
  await expect(stubs.down()).rejects.toThrow('"frail" exited with code 0');
  expect(environments()).toEqual([]);
});

it('runs suites', async () => {
  const { cwd } = workspace({ stubs: { idle }, suites: { a: { test: 'echo hello; exit 4' } } });
  const written = [];
  const result = await run({ cwd, onOutput: (...what) => written.push(what) });
  expect(result).toMatchObject({ status: 'failed', suites: [{ label: 'a', exitCode: 4 }] });
  expect(written).toEqual([['hello\n', 'stdout', 'a']]);
});

it.each([
  [{ parallel: 0 }, '"parallel" takes a whole number of 1 or more, not 0.'],
  [{ parallel: Number.NaN }, '"parallel" takes a whole number of 1 or more, not NaN.'],
  [{ timeoutMs: 0 }, '"timeoutMs" takes a number above 0, not 0.'],
])('refuses to run with %o', async (options, message) => {
  const { cwd } = workspace({ stubs: { idle }, suites: { a: { test: 'false' } } });
  await expect(run({ cwd, ...options })).rejects.toThrow(message);
});

it("gives the variables of the matrix's combination, as a step has them", async () => {
  const { cwd } = workspace({ stubs: { idle }, matrix: { variables: { a: { SIZE: 1 }, b: { SIZE: 2 } } } });
  const stubs = await up({ cwd, matrix: ['b'] });
  await stubs.down();
  expect(stubs.env.SIZE).toBe('2');
});

describe.concurrent('as a package', () => {
  it("runs the manual's example under node:test", async () => {
    const [example] = codeBlocks('docs/library.md', 'js');
    const space = dependent({ stubs: { people } }, { 'people.test.mjs': example });
    const { code, stdout } = await launch('node', ['--test', 'people.test.mjs'], space.options).result;
    expect([code, stdout, space.traces()]).toEqual([0, expect.stringContaining('pass 1'), []]);
  });

  it("has types that fit the manual's example, and refuse a wrong option", async () => {
    const [example] = codeBlocks('docs/library.md', 'ts');
    const space = dependent(undefined, { 'use.mts': `${example}\nawait up({ stubs: 'people' });\n` });
    const tsc = [
      packageFile('node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
    ];
    const types = [
      '--typeRoots',
      packageFile('node_modules/@types'),
      '--types',
      'node',
      '--target',
      'es2022',
    ];
    const { stdout } = await launch('node', [...tsc, ...types, 'use.mts'], space.options).result;
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringContaining("'string' is not assignable to type 'string[]'"),
    ]);
  });

  it('cleans up after a process that ends without disposing', async () => {
    const script = "import { up } from 'stubctl'; console.log((await up()).name); process.exit();";
    const space = dependent({ stubs: { idle } }, { 'forgets.mjs': script });
    expect((await launch('node', ['forgets.mjs'], space.options).result).stdout).toMatch(
      /-run-[\da-f]{8}\n$/,
    );
    await eventually(() => expect(space.traces()).toEqual([]));
  });
});
