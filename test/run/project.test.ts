import { sep } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { locateManifest } from '../../src/manifest/locate.js';
import { manifestJsonSchema } from '../../src/manifest/schema.js';
import { loadProject } from '../../src/run/load/project.js';
import { runKeys } from '../../src/run/schema.js';
import { selectJobs } from '../../src/run/select.js';
import { picksOf } from '../../src/runtimes/docker/saved-data.js';
import { kinds } from '../../src/stubs/registry.js';
import { folderWith } from '../support/folder.js';
import { load, manifestText } from '../support/manifest.js';
import { idle } from './support.js';

const stubs = { db: idle, app: { ...idle, port: 'auto', dependsOn: 'db' }, other: idle };

async function project(keys, { files = {}, ...request } = {}) {
  const folder = folderWith({ 'stubs.yml': manifestText({ stubs, ...keys }), ...files });
  return loadProject({ file: locateManifest(undefined, folder), ...request }).catch((error) => {
    throw new Error(error.message.replaceAll(folder + sep, ''));
  });
}

const labelsOf = (jobs) => jobs.map(({ label, skipped }) => (skipped ? `(${label})` : label));

describe('before anything starts, it refuses', () => {
  const suite = (keys) => ({ suites: { a: { test: 'true', ...keys } } });

  it.each([
    [suite({ state: 'seeded' }), 'suites.a.state: There is no state named "seeded".'],
    [suite({ stubs: ['ap'] }), 'suites.a.stubs[0]: There is no stub named "ap". Did you mean "app"?'],
    [suite({ befor: 'true' }), 'suites.a.befor: Unknown key. Did you mean "before"?'],
    [suite({ timeout: 30 }), 'suites.a.timeout: Expected a duration with its unit'],
    [suite({ test: 'echo ${NOT_SET}' }), 'suites.a.test: The variable NOT_SET is not set.'],
    [suite({ stubs: 'db', env: { A: '{{ .STUB_APP_URL }}' } }), 'There is no variable STUB_APP_URL.'],
    [suite({ test: undefined }), 'suites.a: It has nothing to run.'],
    [suite({ test: { check: 'gone/*.yml' } }), 'suites.a.test.check: Found no check file there.'],
    [suite({ test: { check: 'stubs.yml', image: 'a' } }), 'A step with "check" runs no program.'],
    [suite({ after: [{ comand: 'x', image: 'a' }] }), 'suites.a.after[0].comand: Unknown key.'],
    [suite({ waitOn: 'tcp' }), 'suites.a.waitOn: Name the stub to wait for'],
    [{ suites: ['a'] }, 'suites: Expected a map, by name.'],
    [{ suites: { a: 'npm test' } }, 'suites.a: Expected a map, with keys such as test,'],
    [{ suites: { '../a': { test: 'true' } } }, 'This cannot be a name.'],
    [{ states: { a: { from: 'b' }, b: { from: 'a' } } }, 'These states build on each other: a -> b -> a.'],
    [{ states: { a: { from: 'base' } } }, 'states.a.from: There is no state named "base".'],
    [{ states: { a: { inputs: 'seed/*.sql' } } }, 'states.a.inputs: Found no file there.'],
    [{ matrix: { manifests: ['gone.yml'] } }, 'matrix.manifests[0]: There is no file gone.yml.'],
    [{ matrix: { variables: { a: {} }, exclude: [{ variables: 'b' }] } }, 'no set of variables named "b"'],
    [{ matrix: { variables: { a: {} }, exclude: [{ variables: 'a' }] } }, 'This leaves nothing to run.'],
    [{ ...suite({}), matrix: { exclude: [{ suite: 'b' }] } }, 'There is no suite named "b".'],
    [{ ...suite({}), matrix: { testers: { t: 'true' } } }, 'Every suite has a "test" of its own'],
    [
      { ...suite({ test: 'echo ${SIZE}' }), matrix: { variables: { big: { SIZE: 9 }, bare: {} } } },
      'give a default: ${SIZE:-value}. (In the matrix: bare.)',
    ],
  ])('%j', async (keys, message) => {
    const error = await project(keys).catch((thrown) => thrown);
    expect(error.message.split('\n')).toEqual([expect.stringContaining(message)]);
    expect(error.message).toMatch(/^stubs\.yml:\d+:\d+: /);
  });

  it('a matrix past its limit', async () => {
    const variables = Object.fromEntries(Array.from({ length: 257 }, (_, index) => [`v${index}`, {}]));
    await expect(project({ matrix: { variables } })).rejects.toThrow(
      '257 combinations, and the limit is 256',
    );
  });
});

it('leaves a variable that only a suite needs out of what "up" checks', async () => {
  const manifest = await load({ stubs, suites: { a: { test: 'echo ${NOT_SET}' } } });
  expect(manifest.stubs).toHaveLength(3);
});

it('has its keys in the JSON Schema', () => {
  const fits = new Ajv({ strict: false, validateFormats: false }).compile(manifestJsonSchema(kinds, runKeys));
  expect(
    fits({ suites: { a: { test: { image: 'k6' }, before: ['a', ['b', 'c']] } }, states: { s: {} } }),
  ).toBe(true);
  expect(fits({ suites: { a: { tset: 'true' } } })).toBe(false);
});

describe('selection', () => {
  const suites = {
    quick: { test: 'true', tags: 'fast', stubs: 'app' },
    slow: { test: 'true', tags: ['nightly'] },
    broken: { test: 'true', tags: ['nightly'], skip: true },
  };

  it('goes by name or tag, and a name beats skip and only', async () => {
    const plain = await project({ suites });
    expect(labelsOf(selectJobs(plain, {}))).toEqual(['quick', 'slow', '(broken)']);
    expect(labelsOf(selectJobs(plain, { tags: ['nightly'] }))).toEqual(['slow', '(broken)']);
    expect(labelsOf(selectJobs(plain, { suites: ['broken'], tags: ['fast'] }))).toEqual(['quick', 'broken']);
    expect(selectJobs(plain, { suites: ['quick'] })[0].suite.stubs).toEqual(['app', 'db']);
    const focused = await project({ suites: { ...suites, slow: { test: 'true', only: true } } });
    expect(labelsOf(selectJobs(focused, {}))).toEqual(['(quick)', 'slow', '(broken)']);
    expect(labelsOf(selectJobs(focused, { suites: ['quick', 'slow'] }))).toEqual(['quick', 'slow']);
  });

  it.each([
    [{ suites: ['quik'] }, 'There is no suite named "quik". Did you mean "quick"?'],
    [{ tags: ['weekly'] }, 'There is no tag named "weekly". Choose from: fast, nightly.'],
    [{ matrix: ['big'] }, 'There is no value of the matrix named "big". There are none.'],
    [{ state: 'seeded' }, 'There is no state named "seeded". There are none.'],
  ])('refuses %j', async (selection, message) => {
    const loaded = await project({ suites });
    expect(() => selectJobs(loaded, selection)).toThrow(message);
  });

  it.each([
    [{}, { command: ['curl', '{{ .STUB_APP_URL }}'] }, { stubs: ['db'] }],
    [{ suites: { a: { test: 'true', env: { A: '{{ .STUB_APP_URL }}' } } } }, {}, { stubs: ['db'] }],
    [{ suites: { a: { stubs: 'db' } }, matrix: { testers: { t: 'curl {{ .STUB_APP_URL }}' } } }, {}, {}],
  ])('refuses a reference to a stub that is left out (%#)', async (keys, request, selection) => {
    const loaded = await project(keys, request);
    expect(() => selectJobs(loaded, selection)).toThrow('uses STUB_APP_URL, but does not start "app".');
    expect(selectJobs(loaded, { stubs: ['app'] })).toHaveLength(1);
  });

  it('refuses to run nothing', async () => {
    const loaded = await project({});
    expect(() => selectJobs(loaded, {})).toThrow('There is nothing to run.');
  });
});

describe('a matrix', () => {
  const keys = {
    suites: { api: null, own: { test: 'echo ${SIZE}' } },
    matrix: {
      variables: { small: { SIZE: '1.10' }, big: { SIZE: 9 } },
      manifests: ['plain.yml', 'cached.yml'],
      testers: { js: 'node test.js', py: ['python3', 'test.py'] },
      exclude: [
        { variables: 'big', manifest: 'cached' },
        { variables: 'small', tester: 'py' },
        { suite: 'own', manifest: 'cached' },
      ],
    },
  };
  const files = { 'plain.yml': 'version: 1', 'cached.yml': manifestText({ stubs: { cache: idle } }) };

  it('crosses variables, manifests and testers, less what is excluded', async () => {
    const loaded = await project(keys, { files });
    const jobs = selectJobs(loaded, {});
    expect(jobs.map(({ label, test, suite }) => [label, test.label, suite.stubs.length])).toEqual([
      ['api [small, plain, js]', 'node test.js', 3],
      ['api [small, cached, js]', 'node test.js', 4],
      ['api [big, plain, js]', 'node test.js', 3],
      ['api [big, plain, py]', 'python3 test.py', 3],
      ['own [small, plain]', 'echo 1.10', 3],
      ['own [big, plain]', 'echo 9', 3],
    ]);
    expect(labelsOf(selectJobs(loaded, { matrix: ['big', 'js'] }))).toEqual(['api [big, plain, js]']);
  });

  it('gives way to -e, and a command takes the place of its testers', async () => {
    const loaded = await project(keys, { files, variables: ['SIZE=5'], command: ['make'] });
    const jobs = selectJobs(loaded, { matrix: ['plain'] });
    expect(jobs.map(({ label, variant }) => [label, variant.variables])).toEqual([
      ['command [small, plain]', { SIZE: '5' }],
      ['command [big, plain]', { SIZE: '5' }],
    ]);
  });
});

it("saves of a container's changes each added folder once, and nothing that is mounted or the engine's", () => {
  const changes = {
    '/etc': 0,
    '/etc/hosts.allow': 0,
    '/etc/motd': 2,
    '/srv': 1,
    '/srv/a': 1,
    '/var': 1,
    '/var/db': 1,
    '/dev/x': 1,
  };
  const listed = Object.entries(changes).map(([Path, Kind]) => ({ Path, Kind }));
  expect(picksOf(listed, ['/var/db'])).toEqual([
    { path: '/etc/hosts.allow', whole: false },
    { path: '/srv', whole: true },
    { path: '/var', whole: false },
  ]);
});
