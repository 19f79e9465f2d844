// The console's server and its guards, through the real CLI, in front of real stubs.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call } from '../stubs/http/support.js';
import { stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { manifestText } from '../support/manifest.js';
import { eventually, startStubs } from '../support/stubs.js';
import { browserDouble, startUi } from './support.js';

const PAGE = '<script>alert(1)</script>';
const ODD_KEY = 'a/é "b";\r\n.html';
const MANIFEST = `
  stubs:
    web: { kind: http, mocks: [{ response: { body: hi } }] }
    storage:
      kind: s3
      buckets: [files]
      seed: [{ from: page.html, key: ${JSON.stringify(ODD_KEY)} }, { from: long.txt }, { from: bytes.bin }]
`;

let cwd, stubs, ui;
const opener = browserDouble();
const ask = (route, { headers, ...options } = {}) => {
  const [method, path] = route.split(' ');
  return call(ui.origin + path, {
    method,
    ...options,
    headers: { authorization: `Bearer ${ui.token}`, ...headers },
  });
};
const downloadOf = (key, { token = ui.token, ...headers } = {}) => {
  const object = JSON.stringify({ stub: 'storage', bucket: 'files', key });
  return call(`${ui.origin}/download`, { body: String(new URLSearchParams({ token, object })), headers });
};
const statusOfWeb = async () => (await call(stubs.fields('web').url)).status;

beforeAll(async () => {
  cwd = folderWith({
    'stubs.yml': manifestText(MANIFEST),
    'page.html': PAGE,
    'long.txt': '€'.repeat(100_000),
    'bytes.bin': Buffer.from([0xff, 0, 1]),
  });
  stubs = await startStubs('', { folder: cwd });
  ui = await startUi(['--open'], { cwd, env: opener.env });
});
afterAll(() => ui.stop());

describe('guards', () => {
  it.each([
    [401, { authorization: '' }],
    [401, { authorization: 'Bearer wrong' }],
    [403, { host: 'rebound.example' }],
    [403, { host: '127.0.0.1.rebound.example' }],
    [403, { origin: 'http://127.0.0.1:1' }],
    [403, { origin: 'null' }],
    [403, { 'sec-fetch-site': 'same-site' }],
  ])('answer %i to %j, and nothing changes', async (status, headers) => {
    const body = { settings: ['fault.status=500'] };
    const answers = [
      await ask('GET /api/environment', { headers }),
      await ask('PATCH /api/stubs/web/tuning', { headers, body }),
    ];
    expect(answers).toMatchObject([{ status }, { status }]);
    expect(await statusOfWeb()).toBe(200);
  });

  it('take no token from a query, and keep a download behind the same checks', async () => {
    expect((await call(`${ui.origin}/api/environment?token=${ui.token}`)).status).toBe(401);
    expect((await downloadOf('long.txt', { token: 'wrong' })).status).toBe(401);
    expect((await downloadOf('long.txt', { origin: 'http://other.example' })).status).toBe(403);
  });

  it('let its own page in, also through a tunnel to another port', async () => {
    const headers = { host: 'localhost:1', origin: 'http://localhost:1', 'sec-fetch-site': 'same-origin' };
    expect((await ask('GET /api/environment', { headers })).status).toBe(200);
  });

  it('serve the page from the package alone, under a strict policy', async () => {
    const { text, headers } = await call(ui.origin);
    const policy = headers['content-security-policy'];
    expect(policy).toMatch(
      /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'.*trusted-types 'none'$/,
    );
    expect(policy).not.toMatch(/unsafe|https?:|\*/);
    const links = [...text.matchAll(/(?:href|src)="(.*?)"/g)].map(([, link]) => link);
    expect(links).toEqual(['/icon.svg', '/main.css', '/main.js']);
    expect((await call(`${ui.origin}/licences.txt`)).text).toMatch(/^preact \d.*^yaml \d/ms);
    expect((await call(ui.origin, { headers: { host: 'rebound.example' } })).status).toBe(403);
  });

  it.each([
    'GET /api/stubs/storage/object?bucket=files&key=long.txt',
    'PUT /api/stubs/web/admin/mocks/%2e%2e',
    'POST /api/stubs/web/admin/reset',
    'GET /..%2fpackage.json',
  ])('do not pass on %s', async (route) => {
    expect((await ask(route)).json.error).toMatch(/^There is no (GET|PUT|POST) \//);
  });

  it('refuse a body past the limit', async () => {
    expect(await ask('POST /api/stubs/web/admin/mocks', { body: Buffer.alloc(5 << 20, ' ') })).toMatchObject({
      status: 413,
      json: { error: 'The console takes at most 4 MiB at once.' },
    });
  });
});

describe('set', () => {
  it.each([
    [{ settings: ['fault.status=500', 'delay=soon'] }, 'web: delay: Expected a duration with its unit'],
    [
      { settings: ['fault.status=500'], for: '5' },
      'Give a duration with its unit, such as 30s or 2m, not "5".',
    ],
    [{ keys: { fault: { value: [{ rate: 1, status: 500 }] } } }, 'settings'],
    ['{', 'The body is not JSON'],
  ])('changes nothing for %j', async (body, message) => {
    const { status, json } = await ask('PATCH /api/stubs/web/tuning', { body });
    expect([status, json.error, await statusOfWeb()]).toEqual([400, expect.stringContaining(message), 200]);
  });

  it('takes effect, for a time, and is marked once in the charts', async () => {
    const { json } = await ask('PATCH /api/stubs/web/tuning', {
      body: { settings: ['fault.status=503'], for: '1h' },
    });
    expect(json.keys.fault).toMatchObject({ changed: true, until: expect.any(String) });
    expect(await statusOfWeb()).toBe(503);
    await ask('DELETE /api/stubs/web/tuning');
    expect(await statusOfWeb()).toBe(200);
    const { requests } = (await stubs.status('web')).stats;
    const report = await eventually(async () => {
      const { json: seen } = await ask('GET /api/stubs/web/report');
      expect(seen.counts).toMatchObject({ done: requests, faults: 1 });
      return seen;
    });
    expect(report.events.map(({ text }) => text)).toEqual([
      'fault.status=503 for 1h',
      'reset to the manifest',
    ]);
  });
});

describe('an object', () => {
  it('downloads as an attachment that cannot run, under its own name', async () => {
    expect(await downloadOf(ODD_KEY)).toMatchObject({
      text: PAGE,
      headers: {
        'content-type': 'application/octet-stream',
        'content-disposition': "attachment; filename*=UTF-8''%c3%a9%20%22b%22%3b%0d%0a.html",
        'content-security-policy': "default-src 'none'; sandbox",
        'x-content-type-options': 'nosniff',
      },
    });
    expect((await downloadOf('gone')).status).toBe(404);
  });

  it('is previewed as whole characters, or as bytes', async () => {
    const preview = async (key) => (await ask(`GET /api/stubs/storage/preview?bucket=files&key=${key}`)).json;
    expect(await preview('long.txt')).toMatchObject({
      body: '€'.repeat(5461),
      bytes: 300_000,
      truncated: true,
    });
    expect(await preview('bytes.bin')).toMatchObject({ body: '/wAB', encoding: 'base64', truncated: false });
  });
});

describe('the command', () => {
  it.each([
    [() => ['--port', new URL(ui.origin).port], {}, 1, 'it is taken. Choose another with --port.'],
    [() => [], { STUBCTL_UI_TOKEN: 'short' }, 2, 'STUBCTL_UI_TOKEN needs 16 or more'],
  ])('says why it cannot start (%#)', async (args, env, code, message) => {
    expect(await stubctl(['ui', ...args()], { cwd, env })).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
  });

  it('does not print a token that it is given', async () => {
    const token = 'a-token-of-my-own';
    const other = await startUi([], { cwd, env: { STUBCTL_UI_TOKEN: token } });
    const { status } = await call(`${other.origin}/api/token`, {
      headers: { authorization: `Bearer ${token}` },
    });
    const { stdout, stderr } = await other.stop();
    expect([status, stdout + stderr]).toEqual([200, expect.not.stringContaining(token)]);
  });

  it('shows no secret of the environment, and follows it as it stops', async () => {
    const { text } = await ask('GET /api/environment');
    expect(text).toContain(stubs.fields('storage').url);
    for (const secret of [stubs.fields('storage').secretKey, stubs.environment.record.secret])
      expect(text).not.toContain(secret);
    await stubs.stop('web');
    expect((await ask('GET /api/environment')).json.stubs).toMatchObject([
      { state: 'ready' },
      { state: 'stopped' },
    ]);
    expect((await ask('GET /api/stubs/web/admin/history/latest')).json).toEqual({
      error: '"web" is stopped. Start it with "stubctl up web".',
    });
  });

  it('gives the browser the token in a private file, which goes at Ctrl-C', async () => {
    const file = await opener.given();
    expect(file).not.toContain(ui.token);
    expect([statSync(file).mode & 0o77, readFileSync(file, 'utf8')]).toEqual([
      0,
      expect.stringContaining(ui.link),
    ]);
    expect(await ui.stop()).toMatchObject({ code: 0, stderr: '' });
    expect(existsSync(file)).toBe(false);
  });
});
