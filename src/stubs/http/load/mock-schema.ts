// Smocker's format, and what we add to it.
import { z } from 'zod';
import { choice, durationMs, flag, scalar, wholeNumber } from '../../../base/values.js';
import { bandwidth } from '../../../behaviour/bandwidth-schema.js';
import { DELAY_FORMS, delayOf } from '../../../behaviour/delay-schema.js';
import { generate } from '../../../behaviour/generate/generate-schema.js';
import { template } from '../../../behaviour/template/template-schema.js';
import { ENGINES } from '../config.js';
import { smockerDurationMs } from '../replies/script-result.js';
import { capacity, fault, headers, optional, refuse, status, webUrl } from './parts-schema.js';
import { request, scenario } from './request-schema.js';

const BODIES = ['body', 'json', 'template', 'file', 'base64', 'generate'] as const;
const ANSWERS = ['response', 'dynamic_response', 'proxy'] as const;

const smockerDelay = delayOf(scalar('a duration such as 250ms or 1.5s', smockerDurationMs));

const conduct = {
  delay: optional(smockerDelay).describe(DELAY_FORMS),
  fault: fault.optional(),
  bandwidth: bandwidth.optional(),
};

function checkTemplate(context: z.RefinementCtx, text: string, ...path: string[]): void {
  for (const { message } of template.safeParse(text).error?.issues ?? []) refuse(context, message, ...path);
}

const response = z
  .strictObject({
    status: optional(status).describe('200, by default.'),
    headers: optional(headers),
    body: optional(z.string()).describe('Text, sent as it is.'),
    json: z.unknown().optional().describe('Any value, sent as JSON.'),
    template: template.optional(),
    file: z.string().optional().describe('The path of a file to send.'),
    base64: z.base64({ error: 'Expected base64, on one line.' }).optional().describe('Bytes to send.'),
    generate: generate.optional(),
    ...conduct,
  })
  .superRefine((given, context) => {
    const bodies = BODIES.filter((key) => given[key] !== undefined);
    if (bodies.length > 1) refuse(context, `Give only one of "${bodies.join('" and "')}".`);
    if (given.template === undefined) return;
    for (const [name, values] of Object.entries(given.headers ?? {})) {
      for (const value of [values].flat()) checkTemplate(context, value, 'headers', name);
    }
  });

const dynamicResponse = z
  .strictObject({ engine: choice(ENGINES), script: z.string().describe('Gives the response.'), ...conduct })
  .superRefine(({ engine, script }, context) => {
    if (engine !== 'lua') checkTemplate(context, script, 'script');
  });

const proxy = z.strictObject({
  host: webUrl.describe("The upstream's URL. The request's path is added to it."),
  headers: optional(headers),
  follow_redirect: optional(flag),
  skip_verify_tls: optional(flag),
  keep_host: optional(flag).describe("Passes the client's Host header on."),
  record: flag.optional().describe('Keeps what passes through as mocks.'),
  timeout: durationMs
    .refine((ms) => ms >= 1 && ms <= 86_400_000, 'Expected a time from 1ms to 24h.')
    .optional(),
  ...conduct,
});

export const mock = z
  .strictObject({
    request: optional(request).describe('What it answers. Everything, by default.'),
    response: optional(response),
    dynamic_response: optional(dynamicResponse),
    proxy: optional(proxy),
    context: optional(z.strictObject({ times: optional(wholeNumber(0)).describe('How often it answers.') })),
    scenario: scenario.optional(),
    capacity: capacity.optional(),
    state: z.unknown().optional().describe('What the admin API adds. It is ignored.'),
  })
  .superRefine((given, context) => {
    const answers = ANSWERS.filter((key) => given[key] !== undefined);
    if (answers.length === 0)
      refuse(context, 'A mock needs a "response", a "dynamic_response" or a "proxy".');
    if (answers.length > 1) refuse(context, `Give only one of "${answers.join('" and "')}".`);
  });

export type DeclaredMock = z.output<typeof mock>;
export type DeclaredResponse = z.output<typeof response>;
