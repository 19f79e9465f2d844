import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { type Context, defineStep, type Result } from '../../plugin.js';
import { type Action, action, perform } from './actions.js';
import { firstLineOf, launch } from './browser.js';
import { Session } from './session.js';

async function act(session: Session, given: Action, context: Context): Promise<Result | undefined> {
  if (given.confirmPopup || given.cancelPopup) {
    await session.answerPopup(given.confirmPopup ? 'accept' : 'dismiss');
    return {};
  }
  if (!session.hasPopup) return session.untilPopup(perform(session, given, context));
  if (given.wait === undefined)
    throw new Error('A popup is open. Answer it with confirmPopup or cancelPopup.');
  return {};
}

async function describePage(
  { page }: Session,
  screenshot: string | undefined,
  { folder }: Context,
): Promise<Result> {
  await page.waitForLoadState();
  if (screenshot) await page.screenshot({ path: resolve(folder, screenshot) });
  return { title: await page.title(), url: page.url() };
}

export const web = defineStep({
  name: 'web',
  description: 'Drives Chromium or Chrome, one browser for each case. Needs the package playwright-core.',
  keys: {
    action: action.describe(
      'One of navigate, find, click, fill, select, uploadFile, selectFrame, selectRootFrame, nextWindow, ' +
        'confirmPopup, cancelPopup, historyAction, execute and wait.',
    ),
    screenshot: z
      .string()
      .regex(/\.(?:png|jpe?g)$/, 'Expected a name that ends in .png or .jpg.')
      .optional()
      .describe('A file to save the page to afterwards.'),
  },
  results: ['url', 'title', 'find', 'text', 'value', 'html'],
  async run({ action: given, screenshot }, context) {
    const open = async () => new Session(await launch(context));
    const session = await context.perCase('web', open, (opened) => opened.close());
    try {
      const found = await act(session, given, context);
      const waitMs = given.wait ?? (given.click ?? given.select ?? given.uploadFile)?.wait ?? 0;
      await sleep(waitMs, undefined, { signal: context.signal });
      const isReadable = !session.hasPopup && !session.page.isClosed();
      const page = isReadable ? await session.untilPopup(describePage(session, screenshot, context)) : {};
      return { find: 0, text: '', value: '', ...found, ...page };
    } catch (error) {
      throw new Error(firstLineOf(error), { cause: error });
    }
  },
});
