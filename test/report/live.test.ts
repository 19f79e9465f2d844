// set, report and status --watch, through the real CLI, against real traffic.
import { readFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchStubctl, stubctl, stubctlJson } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { manifestText } from '../support/manifest.js';
import { eventually, startStubs } from '../support/stubs.js';

const MANIFEST = `
  stubs:
    web:
      kind: http
      mocks: [{ request: { path: / }, response: { body: hi } }]
    storage: { kind: s3, buckets: [feed], delay: 500ms }
    feed: { kind: s3-stream, to: storage, bucket: feed, kbSize: 1, perMinute: 60, concurrency: 1, catchUp: 1s }
`;

let cwd;
let stubs;
const agent = new Agent({ keepAlive: true, maxSockets: 1 });
const json = (...args) => stubctlJson(args, { cwd });
const reportOf = async (name, ...flags) => (await json('report', name, ...flags)).stubs[0];

function call() {
  return new Promise((resolve, reject) => {
    get(stubs.fields('web').url, { agent }, (response) => {
      const {
        statusCode: status,
        socket: { localPort },
      } = response;
      response.resume().on('end', () => resolve({ status, localPort }));
    }).on('error', reject);
  });
}

beforeAll(async () => {
  cwd = folderWith({ 'stubs.yml': manifestText(MANIFEST) });
  stubs = await startStubs('', { folder: cwd });
});
afterAll(() => agent.destroy());

describe('set', () => {
  it('takes effect before it returns, on the connection that is open', async () => {
    const before = await call();
    await json('set', 'web', 'fault.rate=100 %', 'fault.status=503');
    expect([before.status, await call()]).toEqual([200, { status: 503, localPort: before.localPort }]);
  });

  it.each([
    [['fault.status=500', 'delay=soon'], 'web: delay: Expected a duration with its unit'],
    [['fault.status=500', 'dealy=1s'], 'dealy: Unknown key. Did you mean "delay"?'],
    [['fault.status=500', '--for', '5'], '--for takes a duration with its unit, such as 30s or 2m, not "5".'],
  ])('changes nothing for %j', async (args, message) => {
    expect(await stubctl(['set', 'web', ...args], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect((await call()).status).toBe(503);
  });

  it('builds on what is set, outlives a crash, and goes back after --for', async () => {
    await json('set', 'web', 'fault.status=502', '--for', '1h');
    await stubs.crash('web');
    expect((await call()).status).toBe(502);
    const { keys } = await json('set', 'web', 'fault.status=500', '--for', '500ms');
    expect(keys.fault).toMatchObject({ value: { rate: '100 %', status: '500' }, until: expect.any(String) });
    await eventually(async () => expect((await call()).status).toBe(503));
    await json('set', 'web', '--reset');
    expect((await call()).status).toBe(200);
  });

  it('is marked in the report, which has kept what came before the crash', async () => {
    expect((await reportOf('web')).events.map(({ text }) => text)).toEqual([
      'fault.rate=100 % fault.status=503',
      'fault.status=502 for 1h',
      'The worker restarted.',
      'fault.status=500 for 500ms',
      'fault put back',
      'reset to the manifest',
    ]);
  });
});

// One upload at a time, each held for 500 ms: the stream's capacity is 120 a minute on any machine.
describe('report', () => {
  it('does not flag a stream at half of its capacity', async () => {
    const since = new Date().toISOString();
    await eventually(async () =>
      expect((await reportOf('feed', '--since', since)).counts.done).toBeGreaterThan(3),
    );
    const { code, stdout } = await stubctl(['report', 'feed', '--since', since, '--fail-if-saturated'], {
      cwd,
    });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^feed +kept up +\d+ +1\/s/m)]);
  });

  it('flags one that is driven past it, and not the store that was asked to be slow', async () => {
    const watching = launchStubctl(['status', '--watch'], { cwd });
    await json('set', 'feed', 'perMinute=600');
    await eventually(() =>
      expect(watching.output.stdout).toMatch(/^feed .*saturated[\s\S]*feed: perMinute is set to 600/m),
    );
    watching.child.kill('SIGINT');
    expect(await watching.result).toMatchObject({ code: 0, stdout: expect.not.stringContaining('\x1b') });

    const { code, stdout } = await stubctl(['report', 'storage', 'feed', '--json', '--fail-if-saturated'], {
      cwd,
    });
    const [storage, feed] = JSON.parse(stdout).stubs;
    expect([code, storage.verdict, feed.verdict]).toEqual([1, 'kept-up', 'saturated']);
    expect(feed.rate.askedPerSecond).toBeGreaterThan(feed.rate.achievedPerSecond);
    expect(storage.latency.asked.p50Ms / 500).toBeCloseTo(1, 1);
  });

  it('writes a page', async () => {
    await stubctl(['report', '--html', 'out.html'], { cwd });
    expect(readFileSync(join(cwd, 'out.html'), 'utf8')).toMatch(
      /^<!doctype html>[\s\S]*Saturated: feed\.[\s\S]*<svg/,
    );
  });

  it('is saved by down, can be had until the next up, and then starts anew', async () => {
    const { report } = await json('down');
    expect(JSON.parse(readFileSync(report.json, 'utf8')).verdict).toBe('saturated');
    expect(readFileSync(report.html, 'utf8')).toContain('perMinute=600');
    expect((await reportOf('feed')).verdict).toBe('saturated');
    await json('up', 'feed');
    expect((await reportOf('feed')).events).toEqual([]);
  });
});
