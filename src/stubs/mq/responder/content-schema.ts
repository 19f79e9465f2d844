import { z } from 'zod';
import { parseNumber } from '../../../base/units.js';
import { durationMs, flag, scalar, wholeNumber } from '../../../base/values.js';
import { generate } from '../../../behaviour/generate/generate-schema.js';
import { template } from '../../../behaviour/template/template-schema.js';
import { CCSIDS } from '../transports/code-pages.js';
import { MAX_PRIORITY } from '../wire/message.js';
import { bytesOfHex, isTemplate } from './literals.js';

export const HEX_RULE = 'Expected pairs of hex digits, such as C1C2 0012 345C.';

export const ccsid = scalar(`one of the CCSIDs ${CCSIDS.join(', ')}`, (typed) =>
  CCSIDS.find((known) => known === parseNumber(typed)),
);

const properties = z
  .record(z.string(), z.union([z.boolean(), z.number(), template]))
  .superRefine((given, context) => {
    for (const name of Object.keys(given).filter((key) => !/^[A-Za-z_][\w.-]*$/.test(key))) {
      const message = 'This cannot name a property. Begin with a letter, and use letters, digits and "_".';
      context.addIssue({ code: 'custom', path: [name], message });
    }
  });

/** What a message holds, where no file needs reading. */
export const inlineContentKeys = {
  body: z.string().optional().describe('Text, sent as it is.'),
  template: template.optional().describe("Text from a template in Go's text/template syntax."),
  hex: template
    .refine((text) => isTemplate(text) || bytesOfHex(text), HEX_RULE)
    .optional()
    .describe('Bytes in hex, which may be a template.'),
  base64: z
    .string()
    .transform((text) => text.replace(/\s/g, ''))
    .pipe(z.base64('Expected base64.'))
    .optional()
    .describe('Bytes in base64.'),
  properties: properties.optional().describe('Message properties. Text may be a template.'),
  ccsid: ccsid
    .optional()
    .describe('The code page to send text in, or that bytes are in. 1208 (UTF-8) by default.'),
  persistent: flag.optional().describe('Whether it outlives a restart of the queue manager.'),
  priority: wholeNumber(0, MAX_PRIORITY).optional().describe('From 0, the lowest, to 9.'),
  expiry: durationMs
    .refine((ms) => ms > 0, 'Expected a time above 0, such as 30s.')
    .optional()
    .describe('How long it lives on the queue.'),
  jmsType: z.string().optional().describe('Its JMSType.'),
  format: z
    .string()
    .regex(/^[ -~]{0,8}$/, 'Expected 8 characters at most, such as MQSTR.')
    .optional()
    .describe("The descriptor's Format, over mqi."),
  rfh2: flag
    .optional()
    .describe('Over mqi, whether it has a JMS header. With properties it does, and in answer to JMS.'),
};

export const contentKeys = {
  ...inlineContentKeys,
  file: z.string().optional().describe('A file of text, or with "binary" of bytes.'),
  binary: flag.optional().describe('Send "file" as bytes, unchanged.'),
  generate: generate.optional(),
};

const BODY_KEYS = ['body', 'template', 'file', 'hex', 'base64', 'generate', 'kbSize'];

export const bodyKeysIn = (given: Record<string, unknown>) =>
  BODY_KEYS.filter((key) => given[key] !== undefined);

/** What is wrong with these keys together, if anything. */
export function contentMisuse(given: Record<string, unknown>): string | undefined {
  const bodies = bodyKeysIn(given);
  if (bodies.length > 1) return `Give only one of "${bodies.join('" and "')}".`;
  if (given.binary !== undefined && given.file === undefined) return '"binary" goes with "file". Add that.';
  if (given.rfh2 === false && (given.properties || given.jmsType)) {
    return 'Properties and "jmsType" travel in the RFH2 header. Remove them, or "rfh2".';
  }
  return undefined;
}

export function checkContent(given: Record<string, unknown>, context: z.RefinementCtx): void {
  const message = contentMisuse(given);
  if (message) context.addIssue({ code: 'custom', message });
}
