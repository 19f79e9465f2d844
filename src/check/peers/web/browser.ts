import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type * as Playwright from 'playwright-core';
import { messageOf } from '../../../base/errors.js';
import { flag } from '../../../base/values.js';
import { textOf } from '../../json.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const PAGE_LOAD_SECONDS = 180;

/** The rest is a log of what the client tried. */
export const firstLineOf = (error: unknown) =>
  messageOf(error)
    .replace(/^\w+\.\w+: /, '')
    .split('\n', 1)
    .join();

function installedBrowser(): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return PROGRAMS.flatMap((program) => folders.map((folder) => join(folder, program))).find(existsSync);
}

/** One browser for a case, with its `web.` variables as settings. */
export async function launch(context: Context): Promise<Playwright.Page> {
  const setting = (name: string) => textOf(context.variable(`web.${name}`));
  if (setting('driver') === 'gecko')
    throw new Error('Only Chromium and Chrome can be driven. Set web.driver to chrome.');
  const { chromium } = await loadPeer<typeof Playwright>('playwright-core', context);
  const executablePath = setting('binaryPath') || process.env.CHROME_BIN || installedBrowser();
  const browser = await chromium
    .launch({
      ...(executablePath ? { executablePath } : { channel: 'chrome' }),
      args: [context.variable('web.args') ?? []].flat().map((arg) => textOf(arg).replace(/^-*/, '--')),
      headless: flag.safeParse(setting('headless')).data ?? true,
      proxy: setting('proxy') ? { server: setting('proxy') } : undefined,
      // On a signal the run ends its case, and that closes the browser.
      handleSIGINT: false,
      handleSIGTERM: false,
    })
    .catch((error: unknown) => {
      throw new Error(
        `Cannot start the browser. Install Chromium or Chrome, or give its path in web.binaryPath. ${firstLineOf(error)}`,
      );
    });
  const [width, height] = [Number(setting('width')), Number(setting('height'))];
  const windows = await browser.newContext(width > 0 && height > 0 ? { viewport: { width, height } } : {});
  windows.setDefaultNavigationTimeout((Number(setting('timeout')) || PAGE_LOAD_SECONDS) * 1000);
  return windows.newPage();
}
