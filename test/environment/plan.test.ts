import { expect, it } from 'vitest';
import { planEnvironment } from '../../src/environment/plan.js';
import { kinds } from '../support/kinds.js';
import { load } from '../support/manifest.js';

const INPUTS = { runtime: { name: 'local', containers: false }, secret: 'secret', codeHash: 'code' };
const STUBS = { a: { kind: 'script', file: 'f.txt' }, b: { kind: 'client', to: 'a' }, c: { kind: 'script' } };

async function plan({ stubs = {}, settings = {}, inputs = {}, content = 'one' } = {}) {
  const manifest = await load(
    { ...settings, stubs: { ...STUBS, ...stubs } },
    { kinds, files: { 'f.txt': content } },
  );
  return planEnvironment(manifest, { ...INPUTS, ...inputs });
}

it.each([
  ['nothing but the folder', {}, []],
  ['the ttl', { settings: { ttl: '1h' } }, []],
  ['a key', { stubs: { b: { ...STUBS.b, size: 2 } } }, ['b']],
  ["a file's content", { content: 'two' }, ['a']],
  ['a port that another stub is told of', { stubs: { a: { ...STUBS.a, port: 9000 } } }, ['a', 'b']],
  ["the workers' code", { inputs: { codeHash: 'new' } }, ['b']],
  ['the address to bind', { settings: { bind: '0.0.0.0' } }, ['a', 'b', 'c']],
])('a change of %s restarts only what it touches', async (_what, change, expected) => {
  const [before, after] = [await plan(), await plan(change)];
  const differing = after.stubs.filter(
    ({ fingerprint }, index) => fingerprint !== before.stubs[index].fingerprint,
  );
  expect(differing.map(({ name }) => name)).toEqual(expected);
});

it('gives each stub and environment its own credentials and seed', async () => {
  const [first, second] = [
    await plan({ settings: { seed: 1 } }),
    await plan({ inputs: { secret: 'other' } }),
  ];
  const passwords = [first.stubs[0], first.stubs[2], second.stubs[0]].map(({ values }) => values.password);
  expect(new Set(passwords).size).toBe(3);
  expect(new Set(first.stubs.map(({ seed }) => seed)).size).toBe(3);
});

it('binds to loopback, except on a remote host', async () => {
  expect((await plan()).addresses).toMatchObject({
    bind: '127.0.0.1',
    publicHost: '127.0.0.1',
    listen: '127.0.0.1',
  });
  const runtime = { name: 'docker', containers: true, remoteHost: 'stubs.example.com' };
  expect((await plan({ inputs: { runtime } })).addresses).toMatchObject({
    bind: '0.0.0.0',
    publicHost: 'stubs.example.com',
  });
});
