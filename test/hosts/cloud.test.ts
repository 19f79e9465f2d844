import { createServer } from 'node:net';
import fc from 'fast-check';
import ssh2 from 'ssh2';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { silent } from '../../src/base/progress.js';
import { createHost } from '../../src/hosts/cloud/create.js';
import { destroyHost } from '../../src/hosts/cloud/destroy.js';
import { digitalOcean } from '../../src/hosts/cloud/digitalocean/driver.js';
import { decodeTag, encodeTag, tagsFor } from '../../src/hosts/cloud/digitalocean/droplet.js';
import { launchStubctl, stubctl, stubctlJson } from '../support/cli.js';
import { eventually } from '../support/stubs.js';
import { broken, busy, limited, useDigitalOcean } from './digitalocean-double.js';
import { useHome } from './home.js';

const key = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
let account, notes, progress, interruption;

beforeEach(async () => {
  // Where a droplet's sshd would be, a server that hangs up.
  const mute = createServer((socket) => socket.destroy());
  await new Promise((resolve) => mute.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => mute.close());
  useHome({ id_ecdsa: key.private, config: `Port ${mute.address().port}` });
  account = await useDigitalOcean();
  notes = [];
  progress = { ...silent, note: (line) => notes.push(line) };
  interruption = new AbortController();
});

function create(request = {}) {
  const wanted = { name: 'perf', owner: 'ada@laptop', timeoutMs: 50_000, pollMs: 5, ...request };
  return createHost(digitalOcean(progress), wanted, { progress, signal: interruption.signal });
}

const destroy = (host, more = {}) =>
  destroyHost(digitalOcean(progress), { host, owner: 'ada@laptop', ...more }, { progress });
const addOurs = (name, owner = 'ada@laptop') =>
  account.add({ name, tags: tagsFor({ owner, ticket: `t${account.lastId}` }) });
const names = () => account.droplets.map(({ name }) => name);
const failWhileStarting = () =>
  account.next('GET /v2/droplets/', () => [403, { id: 'forbidden', message: 'No.' }]);

describe('create leaves no machine', () => {
  test('when SSH never answers', async () => {
    await expect(create({ timeoutMs: 4000 })).rejects.toThrow(
      /^perf was not ready in 4s\. Cannot reach 127.0.0.1 port/,
    );
    expect(account.orders).toMatchObject([
      { size: 's-2vcpu-4gb', region: 'nyc3', image: 'ubuntu-24-04-x64' },
    ]);
    expect(names()).toEqual([]);
  });

  test('after Ctrl-C', async () => {
    account.boots = false;
    const { child, output, result } = launchStubctl(['host', 'create', 'perf']);
    await eventually(() => expect(output.stderr).toContain('Waiting for perf to start'));
    child.kill('SIGINT');
    expect(await result).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Destroyed perf\.\nError: Interrupted\.\n$/),
    });
    expect(names()).toEqual([]);
  });

  test('when its terminal goes away', async () => {
    account.boots = false;
    const { child, output, result } = launchStubctl(['host', 'create', 'perf']);
    await eventually(() => expect(output.stderr).toContain('Waiting for perf to start'));
    account.next('DELETE /v2/droplets/', () => broken);
    child.stderr.destroy();
    child.kill('SIGHUP');
    await result;
    expect(names()).toEqual([]);
  });

  test.each([
    ['comes late', (answer) => answer],
    ['is lost', () => undefined],
    ['is an error', () => broken],
    ['is garbled', () => [202, 'what']],
  ])('when it is interrupted while ordering, and the answer %s', async (_, spoil) => {
    account.next('POST /v2/droplets', (carryOut) => {
      interruption.abort();
      addOurs('perf', 'bob@desk');
      return spoil(carryOut());
    });
    await expect(create()).rejects.toThrow(/abort/);
    expect(account.orders).toHaveLength(1);
    expect(await digitalOcean(silent).list()).toMatchObject([{ owner: 'bob@desk' }]);
  });

  test('when the droplet shows up in lists only later', async () => {
    account.next('POST /v2/droplets', (carryOut) => {
      account.next('GET /v2/droplets?', (list) => [list(), carryOut()][0]);
    });
    failWhileStarting();
    await expect(create()).rejects.toThrow('answered 403');
    expect([account.orders.length, names()]).toEqual([1, []]);
  });

  test('when the API is limited, busy and broken by turns', async () => {
    account.next('POST /v2/droplets', () => limited);
    failWhileStarting();
    for (const answer of [busy, broken, undefined]) account.next('DELETE /v2/droplets/', () => answer);
    await expect(create()).rejects.toThrow(
      'DigitalOcean answered 403: No. Check DIGITALOCEAN_TOKEN and its scopes.',
    );
    expect([account.orders.length, names(), account.faults]).toEqual([1, [], []]);
  });

  test('or says so', async () => {
    failWhileStarting();
    account.next('DELETE', () => [403, { id: 'forbidden', message: 'No.' }]);
    await expect(create()).rejects.toThrow('answered 403');
    expect(notes.at(-1)).toContain(
      `perf still exists, and costs money. Run "stubctl host destroy ${account.droplets[0].id}".`,
    );
  });
});

describe('create orders nothing', () => {
  test('a second time, when the first order came to nothing', async () => {
    account.next('POST /v2/droplets', () => broken);
    await expect(create()).rejects.toThrow('answered 500');
    expect(account.orders).toEqual([]);
    expect(notes.at(-1)).toBe('perf was not found. If "stubctl host list" shows it later, destroy it.');
  });

  test('with a bad size, whether or not the account knows the key', async () => {
    for (const _ of ['new', 'known'])
      await expect(create({ size: 'huge' })).rejects.toThrow('422: You specified an invalid size');
  });

  test('with a bad or taken name', async () => {
    addOurs('perf', 'bob@desk');
    await expect(create({ name: 'my host' })).rejects.toThrow('"my host" cannot name a host.');
    await expect(create()).rejects.toThrow('bob@desk already has a host named "perf".');
    expect(account.orders).toEqual([]);
  });

  test('without a key that can log in', async () => {
    useHome();
    await expect(create()).rejects.toThrow(
      'A new host needs an SSH key to log in with. Make one with ssh-keygen',
    );
    const locked = ssh2.utils.generateKeyPairSync('ecdsa', {
      bits: 256,
      passphrase: 'x',
      cipher: 'aes256-ctr',
      rounds: 1,
    });
    useHome({ id_ecdsa: locked.private });
    await expect(create()).rejects.toThrow('is encrypted. Add it to the agent');
    expect(account.orders).toEqual([]);
  });
});

test('list reads every page, waits as long as a 429 says, and shows only ours', async () => {
  account.add({ name: 'database' });
  account.add({ name: 'tagged-by-hand', tags: ['stubctl'] });
  const ours = Array.from({ length: 401 }, (_, n) => addOurs(`host-${n}`).name);
  account.next('GET /v2/droplets?tag_name=stubctl&per_page=200&page=2', () => limited);
  const { stdout, stderr } = await stubctl(['host', 'list']);
  expect(stderr).toBe('DigitalOcean answered 429: API Rate limit exceeded. Trying again in 1s\n');
  expect(stdout.match(/^\S+/gm)).toEqual(['NAME', ...ours]);
  expect(stdout).toMatch(/^host-0 +starting +ada@laptop +\S+ +s-2vcpu-4gb +nyc3 +\$0.036 an hour$/m);
});

describe('destroy', () => {
  test('removes one machine by its id, and its tag', async () => {
    account.add({ name: 'perf' });
    const { id, tags } = addOurs('perf');
    expect(await stubctlJson(['host', 'destroy', 'perf', '--owner', 'ada@laptop'])).toMatchObject({
      id: `${id}`,
      state: 'destroyed',
    });
    expect(account.droplets).toMatchObject([{ name: 'perf', tags: [] }]);
    expect(account.tags).not.toContain(tags.at(-1));
  });

  test('never touches what stubctl did not make', async () => {
    const { id } = account.add({ name: 'database', tags: ['stubctl'] });
    for (const host of ['database', `${id}`])
      await expect(destroy(host, { force: true })).rejects.toThrow('No host that stubctl made');
    expect(names()).toEqual(['database']);
  });

  test("needs --force for a teammate's, an id for twins, and a yes where it can ask", async () => {
    const twins = [addOurs('twin').id, addOurs('twin').id];
    addOurs('theirs', 'Bob Ü');
    await expect(destroy('twin')).rejects.toThrow(`Give an id: ${twins.join(', ')}.`);
    await expect(destroy('theirs')).rejects.toThrow('belongs to Bob Ü, and you are ada@laptop. Pass --force');
    progress.confirm = async () => false;
    await expect(destroy('theirs', { force: true })).rejects.toThrow('theirs was not destroyed.');
    await destroy('theirs', { force: true, yes: true });
    expect(names()).toEqual(['twin', 'twin']);
  });

  test('takes a 404 as done', async () => {
    addOurs('perf');
    account.next('DELETE /v2/droplets/', (carryOut) => void carryOut());
    await expect(destroy('perf')).resolves.toMatchObject({ name: 'perf' });
  });

  test("refuses a newer release's machine", async () => {
    account.add({ name: 'perf', tags: ['stubctl', 'stubctl:format:2'] });
    await expect(destroy('perf')).rejects.toThrow(
      'A newer stubctl made the droplet "perf". Upgrade this one.',
    );
  });
});

test.each([
  ['DIGITALOCEAN_TOKEN', '', /^Set DIGITALOCEAN_TOKEN to a personal access token/],
  ['DIGITALOCEAN_TOKEN', 'two\nlines', /^Set DIGITALOCEAN_TOKEN to a personal access token/],
  [
    'DIGITALOCEAN_TOKEN',
    'stale',
    /^DigitalOcean answered 401: Unable to authenticate you\. Check DIGITALOCEAN_TOKEN/,
  ],
  ['DIGITALOCEAN_API_URL', 'ftp://127.0.0.1', /must be an https:\/\/ URL/],
])('%s=%j is explained', async (name, value, message) => {
  vi.stubEnv(name, value);
  await expect(async () => digitalOcean(silent).list()).rejects.toThrow(message);
});

test('any owner survives as a tag', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (owner) => {
      expect(encodeTag(owner)).toMatch(/^[a-z\d_-]*$/);
      expect(decodeTag(encodeTag(owner))).toBe(owner);
    }),
  );
});
