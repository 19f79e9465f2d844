// What the runtime does for someone else's image, over each kind of link.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { folderWith } from '../support/folder.js';
import { eventually } from '../support/stubs.js';
import { host } from './support/host.js';
import { collect, FOR_EVER, runtimeAt, scripted } from './support/runtime.js';

const LONG_LINE = 'é'.repeat(20_000);

const SERVER = `${FOR_EVER}
  console.log('first');
  console.log('é'.repeat(20000));
  fs.copyFileSync('files/blob', 'data/copy');
  net.createServer((socket) => socket.on('data', (data) => { console.error('got ' + data); socket.end(process.env.WORD + data); }))
    .listen(7000, () => console.log(fs.readFileSync('/etc/deep/secret', 'utf8')));`;

describe.each([
  ['forwarded', host.url, 17_001],
  ['unforwarded', host.urlWithoutForwarding, 17_002],
  ['socket', host.socket, 17_003],
])('a server, over the %s link', (name, url, port) => {
  const blob = randomBytes(3 << 20);
  let runtime;
  let site;
  let launch;

  beforeAll(async () => {
    runtime = await runtimeAt(url);
    site = runtime.site(name);
    launch = scripted('echo', SERVER, {
      resources: { memory: 1 << 30 },
      env: { WORD: 'a "word" & ' },
      files: [
        { path: '/etc/deep/secret', text: 'listening' },
        { path: 'files/blob', localPath: join(folderWith({ blob }), 'blob') },
      ],

      ports: [{ address: '127.0.0.1', number: port, inside: 7000 }],
    });
    await site.prepare({ programs: [launch.program] });
    await site.create(launch);
    expect(await site.processes()).toMatchObject([{ id: { stub: 'echo' }, state: 'created' }]);
    await site.start(launch);
    await eventually(async () => expect(await collect(site.logs(launch, {}))).toContain('listening'));
  });
  afterAll(() => runtime.close());

  it('gives whole lines of its log, or the last ones', async () => {
    expect(await collect(site.logs(launch, {}))).toEqual(['first', LONG_LINE, 'listening']);
    expect(await collect(site.logs(launch, { tail: 1 }))).toEqual(['listening']);
    expect(await collect(site.logs(launch, { tail: 0 }))).toEqual([]);
  });

  it('runs commands beside it', async () => {
    expect(await site.exec(launch, ['node', '-e', 'process.exit(3)'])).toBe(3);
    expect(await site.exec(launch, ['node', '-e', ''])).toBe(0);
  });

  it('connects to it many times at once, while many logs are followed', async () => {
    const stop = new AbortController();
    const followers = Array.from({ length: 12 }, () => site.logs(launch, { tail: 1, follow: stop.signal }));
    await Promise.all(followers.map((lines) => lines.next()));
    const next = followers.map((lines) => lines.next());
    const ask = async (_, index) => {
      const stream = await site.connect(launch, name === 'forwarded' ? port : 7000);
      stream.write(String(index));
      return text(stream);
    };
    const answers = await Promise.all(Array.from({ length: 12 }, ask));
    expect(answers).toEqual(answers.map((_, index) => `a "word" & ${index}`));
    for (const { value } of await Promise.all(next)) expect(value).toMatch(/^got \d+$/);
    const rests = followers.map(collect);
    stop.abort();
    await Promise.all(rests);
  });

  it('accounts for what it has used', async () => {
    const { cpuSeconds, memoryBytes, ...limits } = await site.usage(launch);
    expect(cpuSeconds).toBeGreaterThan(0.01);
    expect(memoryBytes).toBeGreaterThan(1 << 20);
    expect(limits).toEqual({ throttledShare: 0, memoryLimitBytes: 1 << 30 });
  });

  it('names it as the holder of its port', async () => {
    expect(await runtime.portHolder('0.0.0.0', port)).toBe(`the container stubctl.${name}.echo.server.one`);
    expect(await runtime.portHolder(host.address, port)).toBeUndefined();
  });

  it('reads its data after it is gone, and then leaves nothing', async () => {
    await site.remove(launch);
    await site.remove(launch);
    expect((await buffer(await site.readData(launch, 'copy'))).equals(blob)).toBe(true);
    expect(await site.readData(launch, 'absent')).toBeUndefined();
    expect(await site.usage(launch)).toBeUndefined();
    expect(await site.exec(launch, ['node'])).not.toBe(0);
    await site.vacate();
    expect(await host.traces(name)).toEqual([`stubctl.${name}.echo.server`]);
    await site.destroy();
    expect(await site.readData(launch, 'copy')).toBeUndefined();
    expect(await host.traces(name)).toEqual([]);
  });
});

it('asks a worker again that missed the first signal to stop', async () => {
  const script = `let signals = 0; process.on('SIGTERM', () => ++signals > 1 && process.exit(0));
    setInterval(() => {}, 1e6); console.log('listening');`;
  const launch = scripted('deaf', script, { role: 'worker', stop: { graceMs: 40_000 } });
  const runtime = await runtimeAt(host.url);
  onTestFinished(() => runtime.close());
  const site = runtime.site('deaf');
  await site.prepare({ programs: [launch.program] });
  await site.create(launch);
  await site.start(launch);
  await eventually(async () => expect(await collect(site.logs(launch, {}))).toEqual(['listening']));
  await site.stop(launch);
  expect(await site.processes()).toMatchObject([{ state: 'exited', exitCode: 0 }]);
  await site.remove(launch);
  await site.vacate();
  await site.destroy();
});
