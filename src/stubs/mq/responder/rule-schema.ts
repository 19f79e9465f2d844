import { z } from 'zod';
import { choice, wholeNumber } from '../../../base/values.js';
import { delay } from '../../../behaviour/delay-schema.js';
import { faultRate, faultsOf } from '../../../behaviour/fault-schema.js';
import { bodyMatcher } from '../../../behaviour/match/body-schema.js';
import { matcher } from '../../../behaviour/match/matcher-schema.js';
import { template } from '../../../behaviour/template/template-schema.js';
import type { ReplyFault } from './config.js';
import { checkContent, contentKeys, HEX_RULE, inlineContentKeys } from './content-schema.js';
import { bytesOfHex } from './literals.js';
import { DESCRIPTOR_FIELDS, type DescriptorField } from './request.js';

const descriptorKeys = Object.fromEntries(
  Object.entries(DESCRIPTOR_FIELDS).map(([key, field]) => [
    key,
    matcher.optional().describe(`A matcher for .Message.${field}.`),
  ]),
) as Record<DescriptorField, z.ZodOptional<typeof matcher>>;

const bytesAt = z.strictObject({
  offset: wholeNumber(0).default(0).describe('Where they start, from 0.'),
  hex: z
    .string()
    .refine(bytesOfHex, HEX_RULE)
    .transform((text) => text.replace(/\s/g, ''))
    .describe('The bytes.'),
});

const match = z.strictObject({
  body: bodyMatcher.optional(),
  bytes: z.array(bytesAt).optional().describe('Bytes that the body must have, whatever its code page.'),
  properties: z
    .record(z.string(), matcher)
    .optional()
    .describe('A matcher for each property. A missing one reads as empty.'),
  ...descriptorKeys,
});

const oneFault = z
  .strictObject({
    rate: faultRate,
    type: choice(['drop', 'duplicate']).optional().describe('Send no reply, or send it twice.'),
    ...inlineContentKeys,
  })
  .superRefine(checkContent)
  .transform(({ rate, type, ...reply }, context): ReplyFault => {
    if ((type === undefined) === Object.keys(reply).length > 0)
      return type ? { rate, type } : { rate, reply };
    const message =
      'Give either a "type" (drop or duplicate), or the "body" or "template" of an error reply.';
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });

export const fault = faultsOf(oneFault).describe('Drop, duplicate or replace a share of the replies.');

const reply = z
  .strictObject({
    to: template
      .optional()
      .describe("The queue, which may be a template. By default the request's reply-to queue."),
    correlate: choice(['auto', 'messageId', 'correlationId'])
      .default('auto')
      .describe("Which of the request's ids becomes the reply's correlation id."),
    ...contentKeys,
    delay: delay.optional(),
    fault: fault.optional(),
  })
  .superRefine(checkContent);

export type DeclaredReply = z.output<typeof reply>;

const rule = z.strictObject({
  match: match.optional().describe('What a request must have. Without it, the rule takes every request.'),
  reply: z
    .union([z.string().pipe(z.literal('none')), reply, z.array(reply)])
    .describe('One reply, a list of them, or none.'),
});

export const ruleList = z.array(rule).min(1, 'Expected at least one rule, such as "- reply: { body: OK }".');

export type DeclaredRule = z.output<typeof rule>;
