// A broker's step and its sensor listen in the same way. The step stops when it has enough.
import { messageOf, StubctlError } from '../../base/errors.js';
import { formatDuration } from '../../base/units.js';
import { wholeNumber } from '../../base/values.js';
import type { Context, Result } from '../plugin.js';

export const MOST_MESSAGES = 10_000;
export const WAIT_MS = 5000;
export const NO_ERROR = ['result.err ShouldBeEmpty'];

export const messageLimit = wholeNumber(0, MOST_MESSAGES)
  .default(1)
  .transform((limit) => limit || 1)
  .describe('How many messages to wait for. By default 1.');

export interface Listener<Message> {
  heard(message: Message): void;
  failed(error: unknown): void;
}

interface Wanted {
  limit: number;
  /** Counted from the moment that it listens. */
  waitMs: number;
}

/** `err` says that fewer came than the limit. */
export async function gather<Message>(
  { limit, waitMs }: Wanted,
  { defer }: Context,
  listen: (listener: Listener<Message>) => Promise<unknown>,
): Promise<{ messages: Message[]; err: string }> {
  const messages: Message[] = [];
  await new Promise<void>((resolve, failed) => {
    let isOver = false;
    const end = () => {
      isOver = true;
      resolve();
    };
    const heard = (message: Message) => {
      if (!isOver && messages.push(message) === limit) end();
    };
    const wait = () => {
      const timer = setTimeout(end, waitMs);
      defer(() => clearTimeout(timer));
    };
    listen({ heard, failed }).then(wait, failed);
  });
  const shortfall = `${messages.length} of ${limit} messages came within ${formatDuration(waitMs)}.`;
  return { messages, err: messages.length < limit ? shortfall : '' };
}

/** As in Venom, a suite can assert on what the broker refused. A missing package is no such result. */
export async function errAsResult(work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof StubctlError) throw error;
    return { err: messageOf(error) };
  }
}

/** Venom's own suites write `result.error` for these steps. */
export const withErrorAlias = (result: Result): Result => ({ ...result, error: result.err ?? '' });
