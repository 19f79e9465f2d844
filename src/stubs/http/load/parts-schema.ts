// What mocks and the stub's own keys share.
import { z } from 'zod';
import { choice, oneOrMore, positiveNumber, scalar, wholeNumber } from '../../../base/values.js';
import { faultRate, faultsOf } from '../../../behaviour/fault-schema.js';
import type { HttpFault } from '../config.js';
import { BREAKS, HEADER_NAME, type Header } from '../server/reply.js';

/** Go reads a key with no value as no key. */
export function optional<Schema extends z.ZodType>(schema: Schema) {
  return schema.nullish().transform((value) => value ?? undefined);
}

export function refuse(context: z.RefinementCtx, message: string, ...path: string[]): never {
  context.addIssue({ code: 'custom', message, path });
  return z.NEVER;
}

export const headerName = z
  .string()
  .regex(HEADER_NAME, 'A header\'s name is letters, digits and signs such as "-", with no space or ":".');

export const headers = z
  .record(headerName, oneOrMore(z.string()))
  .describe('Each a value, or a list of values.');

export function headerList(given: Record<string, string[]> = {}): Header[] {
  return Object.entries(given).flatMap(([name, values]) => values.map((value): Header => [name, value]));
}

/** Smocker reads 0 as 200. */
export const status = scalar('a status from 200 to 999', (typed) => {
  const code = /^\d+$/.test(typed.trim()) ? Number(typed) || 200 : 0;
  return code >= 200 && code <= 999 ? code : undefined;
});

export const webUrl = z
  .string()
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), {
    message: 'Expected a URL that starts with http:// or https://.',
    abort: true,
  })
  .refine(
    (text) => !new URL(text).username && !new URL(text).password,
    'Take the credentials out of this URL.',
  );

const oneFault = z
  .strictObject({
    rate: faultRate,
    status: status.optional().describe('Answer with this status.'),
    body: z.string().optional().describe('The body that goes with "status".'),
    headers: headers.optional(),
    type: choice(BREAKS).optional().describe('Break the connection in this way.'),
  })
  .transform(({ rate, type, ...reply }, context): HttpFault => {
    if (type !== undefined && Object.keys(reply).length === 0) return { rate, breaks: type };
    if (type === undefined && reply.status !== undefined) {
      return { rate, status: reply.status, body: reply.body, headers: headerList(reply.headers) };
    }
    return refuse(
      context,
      `Give either a "status", with any "body" and "headers", or a "type": ${BREAKS.join(', ')}.`,
    );
  });

export const fault = faultsOf(oneFault).describe('What goes wrong, and how often. One fault or a list.');

export const capacity = z
  .strictObject({
    concurrent: wholeNumber(1).optional().describe('Requests that are served at once.'),
    perSecond: positiveNumber(10_000_000).optional().describe('Requests that are let in each second.'),
    queue: wholeNumber(0, 100_000).default(0).describe('Requests that may wait for their turn.'),
    status: status.default(429).describe('The answer to the rest.'),
  })
  .refine((given) => given.concurrent ?? given.perSecond, 'Give "concurrent", "perSecond" or both.')
  .describe('A limit past which requests wait or are refused.');
