import { resolve } from 'node:path';
import type { Locator } from 'playwright-core';
import { z } from 'zod';
import { formatDuration } from '../../../base/units.js';
import { choice, flag } from '../../../base/values.js';
import type { Context, Result } from '../../plugin.js';
import { seconds } from '../../suite/schema.js';
import { key } from './keyboard.js';
import { ELEMENT_WAIT_MS, type Session } from './session.js';

const selector = z
  .union([z.string(), z.object({ selector: z.string(), locator: choice(['CSS', 'XPATH']).default('CSS') })])
  .transform((given) => {
    if (typeof given === 'string') return given;
    return given.locator === 'XPATH' ? `xpath=${given.selector}` : given.selector;
  });

const target = { find: selector, syncTimeout: seconds.default(0), wait: seconds.default(0) };

export const action = z
  .object({
    navigate: z.object({ url: z.string(), reset: flag.default(false) }),
    find: selector,
    click: z.object(target),
    fill: z.array(z.object({ ...target, text: z.string().default(''), key: key.optional() })),
    select: z.object({ ...target, text: z.string() }),
    uploadFile: z.object({ ...target, files: z.array(z.string()) }),
    selectFrame: z.object(target),
    selectRootFrame: flag,
    nextWindow: flag,
    confirmPopup: flag,
    cancelPopup: flag,
    historyAction: choice(['back', 'forward', 'refresh']),
    execute: z.object({ command: z.string(), args: z.array(z.unknown()).default([]) }),
    wait: seconds,
  })
  .partial()
  .refine(
    (given) => Object.keys(given).length > 0,
    'Expected an action, such as navigate, find, click or fill.',
  )
  .refine(
    ({ wait: _, ...others }) => Object.values(others).filter(Boolean).length <= 1,
    'A step takes one action. Put each in a step of its own.',
  );

export type Action = z.output<typeof action>;

const HISTORY = { back: 'goBack', forward: 'goForward', refresh: 'reload' } as const;

/** Waits for the first element that matches, and does something with it. */
async function withElement(
  { frame }: Session,
  { find, syncTimeout }: { find: string; syncTimeout: number },
  use: (element: Locator, limit: { timeout: number }) => Promise<unknown>,
): Promise<Result> {
  const [elements, timeout] = [frame.locator(find), syncTimeout || ELEMENT_WAIT_MS];
  try {
    await use(elements.first(), { timeout });
    return { find: 1 };
  } catch (error) {
    if (!(error instanceof Error && error.name === 'TimeoutError')) throw error;
    const count = await elements.count();
    const trouble =
      count === 0 ? `Nothing matched "${find}"` : `"${find}" was hidden, disabled or without that option`;
    throw new Error(`${trouble} for ${formatDuration(timeout)}.`);
  }
}

async function look({ frame }: Session, find: string): Promise<Result> {
  const elements = frame.locator(find);
  const count = await elements.count();
  if (count === 0) return { find: count };
  const seen = await elements.first().evaluate((element) => ({
    value: element.value ?? element.getAttribute('value') ?? '',
    html: element.outerHTML,
  }));
  const [text] = await elements.first().allInnerTexts();
  return { find: count, text, ...seen };
}

async function navigate(session: Session, { url, reset }: { url: string; reset: boolean }): Promise<void> {
  session.leaveFrame();
  await session.page.goto(url);
  if (!reset) return;
  await session.page.context().clearCookies();
  await session.page.evaluate('localStorage.clear(); sessionStorage.clear()');
  await session.page.goto(url);
}

async function enterFrame(session: Session, element: Locator, limit: { timeout: number }): Promise<void> {
  const frame = await (await element.elementHandle(limit))?.contentFrame();
  if (!frame) throw new Error('That element is not a frame.');
  await frame.waitForLoadState();
  session.frame = frame;
}

/** Key by key, as a page that completes or checks a field expects. A key alone leaves the text as it is. */
async function type(
  element: Locator,
  { text, key }: { text: string; key?: string },
  limit: { timeout: number },
) {
  if (text || !key) await element.clear(limit);
  await element.pressSequentially(text, limit);
  if (key) await element.press(key, limit);
}

/** All but the answer to a popup, and waiting. */
export async function perform(session: Session, given: Action, { folder }: Context): Promise<Result> {
  const { click, fill, find, select, uploadFile, selectFrame, historyAction, execute } = given;
  if (find) return look(session, find);
  if (click) return withElement(session, click, (element, limit) => element.click(limit));
  if (select)
    return withElement(session, select, (element, limit) =>
      element.selectOption({ label: select.text }, limit),
    );
  if (selectFrame)
    return withElement(session, selectFrame, (element, limit) => enterFrame(session, element, limit));
  if (uploadFile) {
    const files = uploadFile.files.map((file) => resolve(folder, file));
    return withElement(session, uploadFile, (element, limit) => element.setInputFiles(files, limit));
  }
  if (execute) {
    const call = `(function () { ${execute.command}\n}).apply(window, ${JSON.stringify(execute.args)})`;
    return { value: await session.frame.evaluate(call) };
  }
  for (const field of fill ?? [])
    await withElement(session, field, (element, limit) => type(element, field, limit));
  if (given.navigate) await navigate(session, given.navigate);
  if (given.nextWindow) await session.nextWindow();
  if (given.selectRootFrame || historyAction) session.leaveFrame();
  if (historyAction) await session.page[HISTORY[historyAction]]();
  return {};
}
