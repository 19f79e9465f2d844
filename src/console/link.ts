// How the token gets to the browser: in a URL's fragment, which no request carries.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UsageError } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import { html } from '../report/html/markup.js';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** `chosen` is the value of `STUBCTL_UI_TOKEN`. */
export function consoleToken(chosen: string | undefined): string {
  if (!chosen) return randomBytes(24).toString('base64url');
  if (/^[!-~]{16,}$/.test(chosen)) return chosen;
  throw new UsageError('STUBCTL_UI_TOKEN needs 16 or more letters, digits or signs, with no space.');
}

export const linkTo = (address: string, token: string) => `${address}#token=${encodeURIComponent(token)}`;

/**
 * Other users can read a command line, so the browser is given a private file that leads on to the link.
 * Resolves to the function that removes the file.
 */
export async function openInBrowser(link: string, progress: Progress): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), 'stubctl-ui-'));
  const file = join(folder, 'console.html');
  const page = html`<!doctype html><title>stubctl</title><meta http-equiv="refresh" content="0;url=${link}">`;
  await writeFile(file, page.text, { mode: 0o600 });
  const program = process.env.BROWSER || (OPENERS[process.platform] ?? 'xdg-open');
  const opener = spawn(program, [file], { stdio: 'ignore', detached: true });
  opener.unref();
  await once(opener, 'spawn').catch((error: unknown) =>
    progress.note(`Cannot open a browser (${messageOf(error)}). Open the link yourself, or set BROWSER.`),
  );
  return () => rm(folder, { recursive: true, force: true });
}
