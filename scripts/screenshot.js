// Makes docs/console.png: the console over the shipped stubs, after a minute of real traffic and one change.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { launchChromium } from './browser.js';
import { need } from './need.js';

const CLI = 'bin/stubctl.js';
const RAMP = { seconds: 15, toPerSecond: 400 };
const CHANGE = ['delay={ median: 80ms, p99: 400ms }', 'fault.rate=5%', 'fault.status=503', '--for', '1m'];

const home = mkdtempSync(join(tmpdir(), 'stubctl-screenshot-'));
const env = { ...process.env, STUBCTL_HOME: home, STUBCTL_NAME: 'checkout-load' };
const stubctl = (...args) => promisify(execFile)(process.execPath, [CLI, ...args], { env });

async function drive(url, signal) {
  const calls = [];
  const startedAt = Date.now();
  for (let now = 0; !signal.aborted; now = (Date.now() - startedAt) / 1000) {
    const ramping = Math.min(now, RAMP.seconds);
    const due = RAMP.toPerSecond * (ramping ** 2 / (2 * RAMP.seconds) + now - ramping);
    while (calls.length < due)
      calls.push(fetch(`${url}/people/${calls.length}`).then((reply) => reply.text()));
    await sleep(10);
  }
  await Promise.all(calls);
}

async function photograph(browser, link, people) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 920 }, colorScheme: 'dark' });
  await page.goto(link);
  await page.getByRole('navigation').getByRole('link', { name: 'people' }).click();
  await page.mouse.move(0, 0);
  const traffic = new AbortController();
  const driving = drive(people, traffic.signal);
  await sleep(30_000);
  await stubctl('set', 'people', ...CHANGE);
  await sleep(20_000);
  await page.screenshot({ path: 'docs/console.png' });
  traffic.abort();
  await driving;
}

need('fonts');
const browser = await launchChromium();
let ui;
try {
  await stubctl('up');
  const { STUB_PEOPLE_URL } = JSON.parse((await stubctl('env', '--format', 'json')).stdout);
  ui = spawn(process.execPath, [CLI, 'ui', '--json'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const { url } = JSON.parse(await once(ui.stdout, 'data'));
  await photograph(browser, url, STUB_PEOPLE_URL);
} finally {
  ui?.kill();
  await Promise.all([browser.close(), stubctl('down', '--volumes', '--no-report')]);
  rmSync(home, { recursive: true });
}
