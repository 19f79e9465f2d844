// The console's pages in real Chromium, served by the real CLI, in front of real stubs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { launchChromium } from '../../../scripts/browser.js';
import { browserDouble, startUi } from '../../console/support.js';
import { call, clientOf } from '../../stubs/http/support.js';
import { stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { manifestText } from '../../support/manifest.js';
import { eventually, startStubs } from '../../support/stubs.js';

const MARKUP = '<img src=x onerror="document.title=1">';
const MANIFEST = `
  stubs:
    web:
      kind: http
      mocks: [{ request: { path: /orders, headers: { X-Key: k } }, response: { body: ok } }]
    narrow: { kind: http, capacity: { perSecond: 1 }, mocks: [{ response: { body: ok } }] }
    pair: { kind: http, replicas: 2, mocks: [{ response: { body: ok } }] }
    storage: { kind: s3, buckets: [files, void], seed: [{ from: page.html, prefix: in/ }] }
    mq: { kind: mq, queues: [ORDERS] }
    orders: { kind: mq-stream, to: mq, queue: ORDERS, count: 3, perMinute: 6000, body: '${MARKUP}' }
`;

let cwd, stubs, ui, browser, page, web;
const opener = browserDouble();
const complaints = [];
const requested = [];

const open = (route) => page.goto(`${ui.origin}/#/${route}`);
const button = (name) => page.getByRole('button', { name });
const textOf = (role, name) => page.getByRole(role, { name, exact: true }).innerText();
const shows = (text) => page.getByText(text).first().waitFor();

/** Presses Tab until it reaches the element, which fails if the keyboard cannot. */
async function tabTo(locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 40; presses++) {
    if (await locator.evaluate((element) => element.matches(':focus'))) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${locator}`);
}

async function enter(locator) {
  await tabTo(locator);
  await page.keyboard.press('Enter');
}

async function retype(text) {
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(text);
}

beforeAll(async () => {
  cwd = folderWith({ 'stubs.yml': manifestText(MANIFEST), 'page.html': MARKUP });
  [stubs, browser] = await Promise.all([startStubs('', { folder: cwd }), launchChromium()]);
  [ui, page] = await Promise.all([startUi(['--open'], { cwd, env: opener.env }), browser.newPage()]);
  web = clientOf(stubs, 'web');
  for (const name of ['narrow', 'pair'])
    await Promise.all(Array.from({ length: 20 }, () => call(stubs.fields(name).url)));
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  // A refusal is logged as a resource that failed to load. A breach of the policy is logged in other words.
  page.on('console', (line) => line.text().startsWith('Failed to load') || complaints.push(line.text()));
  page.context().on('request', (request) => requested.push(request.url()));
});
afterEach(() => expect(complaints.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser?.close(), ui?.stop()]));

it('asks for the token, and takes it out of the address', async () => {
  await page.goto(`${ui.origin}/#token=stale`);
  await page.getByLabel('Link or token').fill('wrong');
  await page.keyboard.press('Enter');
  expect(await textOf('alert')).toContain('The console needs its token.');
  await page.goto(ui.link);
  expect(await textOf('article', 'web')).toMatch(new RegExp(`ready\\s+kept up.*${web.url}`, 's'));
  expect(page.url()).toBe(`${ui.origin}/#/`);
});

it('is entered through the file that --open gives a browser', async () => {
  const fresh = await browser.newPage();
  await fresh.goto(String(pathToFileURL(await opener.given())), { waitUntil: 'commit' });
  await fresh.getByRole('article', { name: 'web' }).waitFor();
  expect(fresh.url()).toBe(`${ui.origin}/#/`);
  await fresh.close();
});

it('steers a stub by keyboard, and charts what follows', async () => {
  await enter(page.getByRole('navigation').getByRole('link', { name: 'web' }));
  await tabTo(page.getByLabel('delay'));
  await retype('soon');
  await page.keyboard.press('Enter');
  expect(await textOf('alert')).toContain('Expected a duration');
  await retype('');
  await tabTo(page.getByLabel('fault'));
  await retype('{ status: 503, body: "a, b" }');
  await tabTo(page.getByLabel('Put it back after'));
  await retype('1h');
  await page.keyboard.press('Enter');
  await shows(/^set for .* more$/);
  expect(await page.getByLabel('fault').inputValue()).toBe('{ status: 503, body: "a, b" }');
  expect(await web.call('/orders', { headers: { 'X-Key': 'k' } })).toMatchObject({
    status: 503,
    text: 'a, b',
  });
  await page.getByRole('img', { name: 'Failures over time' }).locator('.mark').waitFor();
  await enter(button(/^Reset/));
  await shows("Back to the manifest's values.");
  expect((await web.call('/orders', { headers: { 'X-Key': 'k' } })).status).toBe(200);
});

it('says why a request did not match, shows it as text, and makes a mock of it by keyboard', async () => {
  const send = () => web.call('/orders?n=1', { body: MARKUP, headers: { 'X-Note': MARKUP } });
  expect((await send()).status).toBe(666);
  await enter(page.getByRole('link', { name: 'History' }));
  await tabTo(button(/666 POST/));
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  expect(await textOf('region', 'Call')).toMatch(/^200\s+GET \/orders/);
  await page.keyboard.press('Home');
  await page.keyboard.press('Enter');
  expect(await textOf('list', 'Differences')).toBe('header X-Key ShouldEqual "k", but it is missing');
  expect((await textOf('region', 'Request')).split(MARKUP)).toHaveLength(3);
  expect(await page.locator('main img').count()).toBe(0);
  await enter(button('Create a mock from this request'));
  await enter(button('Add the mock'));
  await button('Save').waitFor();
  expect((await send()).status).toBe(200);
});

it('edits, refuses and deletes a mock of a session that has had calls', async () => {
  const editor = page.getByLabel('The mock, in YAML');
  await editor.fill('- request: { path: /tea }\n  response: { status: tea }');
  await editor.press('Control+Enter');
  expect(await textOf('alert')).toMatch(/^Line 2: .*Expected a status from 200 to 999/);
  await editor.fill('- request: { path: /tea }\n  response: { status: 418 }');
  await button('Save').click();
  await shows('Saved.');
  expect((await web.call('/tea')).status).toBe(418);
  await button('Delete').click();
  await button('Delete: are you sure?').click();
  await shows('Choose a mock');
  expect((await web.call('/tea')).status).toBe(666);
});

it('keeps the history by session, and draws a sequence through a proxy', async () => {
  await open('web/sequence');
  await button('New session').click();
  await shows('No calls yet');
  const upstream = stubs.fields('storage').url;
  await web.admin('POST /mocks', [{ request: { path: '/far' }, proxy: { host: upstream } }]);
  await web.call('/far', { headers: { 'X-Caller': 'till' } });
  await page.getByLabel('Name callers by').selectOption('X-Caller');
  const { host } = new URL(upstream);
  await shows('till to web');
  expect(await page.locator('.arrow').allTextContents()).toEqual([
    'till to web: GET /far',
    `web to ${host}: GET /far`,
    `${host} to web: 403/far`,
    'web to till: 403/far',
  ]);
  await page.getByRole('option', { name: 'Session #1' }).waitFor({ state: 'attached' });
  await page.getByLabel('Session').selectOption({ index: 1 });
  await page.getByRole('link', { name: 'History' }).click();
  await page.getByRole('searchbox').fill('tea 418');
  await shows('Showing 1 of 6 calls');
});

it('browses a bucket, and downloads a page without running it', async () => {
  await open('storage/buckets');
  await enter(button('in/'));
  await enter(button(/page\.html/));
  await shows(MARKUP);
  const downloading = Promise.race([
    page.waitForEvent('download'),
    page
      .context()
      .waitForEvent('page')
      .then((tab) => tab.waitForEvent('download')),
  ]);
  await enter(button('Download'));
  const download = await downloading;
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    'page.html',
    MARKUP,
  ]);
  await page.getByRole('link', { name: 'void' }).click();
  await shows('Nothing is here yet');
});

it('shows depths and messages, and takes none', async () => {
  await open('mq/queues');
  await page.getByRole('link', { name: /^ORDERS 3 of/ }).waitFor();
  await enter(button(MARKUP).first());
  expect(await textOf('region', 'Message')).toContain(MARKUP);
  expect((await stubs.status('mq')).stats.queues.ORDERS).toMatchObject({ depth: 3, got: 0 });
});

it('flags a stub that was saturated, and shades that time', async () => {
  await open('');
  await shows(/Saturated: .*narrow/);
  await open('narrow');
  await shows(/Saturated from .* It gave up/);
  await page.getByRole('img', { name: 'Rate over time' }).locator('.band').first().waitFor();
});

it('shows each replica, and the history of each', async () => {
  await open('pair');
  expect(await textOf('region', 'Replica 1')).toContain('ready');
  await page.getByRole('img', { name: 'Rate over time' }).waitFor();
  await open('pair/history');
  await shows('Showing 20 of 20 calls');
  await page.getByRole('combobox', { name: 'Replica' }).selectOption('1');
  await shows('No calls yet');
  expect(await button('New session').isDisabled()).toBe(true);
});

it("follows the system's theme until one is chosen", async () => {
  const isDark = async () => {
    const colour = await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    return Number(/\d+/.exec(colour)[0]) < 128;
  };
  expect(await isDark()).toBe(false);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await isDark()).toBe(true);
  await page.getByLabel('Light').check();
  await page.reload();
  await eventually(async () => expect(await isDark()).toBe(false));
});

it('has asked only its own server, with the token in no URL, and says when that is gone', async () => {
  const sent = requested.map((url) => url.split('#')[0]);
  expect(sent.length).toBeGreaterThan(20);
  expect(sent.filter((url) => !url.startsWith(`${ui.origin}/`) || url.includes(ui.token))).toEqual([]);
  await shows('No calls yet');
  await ui.stop();
  await shows(/Is "stubctl ui" still running\? What is shown is out of date/);
});

it('draws the saturation and the changes in the report, too', async () => {
  await stubctl(['report', '--html', 'report.html'], { cwd });
  await page.goto(String(pathToFileURL(join(cwd, 'report.html'))));
  const band = await page.locator('#narrow .band').first().boundingBox();
  expect(band.width * band.height).toBeGreaterThan(100);
  expect(await page.locator('#web .pin').first().textContent()).toContain('fault={ status: 503');
});
