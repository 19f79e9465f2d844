import { z } from 'zod';
import { parseBytes, parseNumber } from '../../../base/units.js';
import { scalar } from '../../../base/values.js';
import { loadPace, paceKeys } from '../../../behaviour/pace/pace-schema.js';
import { template } from '../../../behaviour/template/template-schema.js';
import { defineKind } from '../../kind.js';
import { mq } from '../kind.js';
import { bodyKeysIn, contentKeys, contentMisuse } from '../responder/content-schema.js';
import { loadContent, noteSlips } from '../responder/load-content.js';
import { slipsIn } from '../responder/slips.js';
import { checkQueue, loadTransport, packagesFor } from '../transports/load.js';
import { transportKeys } from '../transports/transport-schema.js';
import { MAX_MESSAGE_BYTES } from '../wire/message.js';
import type { StreamConfig } from './config.js';

const DEFAULT_BYTES = 1024;
const TEMPLATE_FIELDS = { owner: "A stream's template", names: ['Index', 'Uuid'] };

const size = scalar('a size in KiB above 0 and up to 100MB, such as 4, 0.5 or 1MB', (typed) => {
  const kb = parseNumber(typed);
  const bytes = kb === undefined ? parseBytes(typed) : Math.round(kb * 1024);
  return bytes !== undefined && bytes >= 1 && bytes <= MAX_MESSAGE_BYTES ? bytes : undefined;
});

export const mqStream = defineKind({
  name: 'mq-stream',
  description: 'Puts generated messages on a queue, by the clock.',
  references: { to: 'mq' },
  replicable: true,
  tunable: ['perMinute', 'kbSize'],
  keys: {
    to: z.string().describe('The mq stub.'),
    queue: z.string().min(1).describe('The queue to fill.'),
    kbSize: size.optional().describe('Send this many KiB of random A-Z and 0-9. With no other body, 1.'),
    ...contentKeys,
    replyTo: z.string().min(1).optional().describe('The reply-to queue, which makes each message a request.'),
    correlationId: template.optional().describe('A template for the correlation id.'),
    ...paceKeys,
    ...transportKeys,
  },

  async load(declared, source, context): Promise<StreamConfig | undefined> {
    const { to, queue, replyTo, correlationId } = declared;
    const misuse = contentMisuse(declared);
    if (misuse) source.problem(misuse);
    const pace = loadPace(declared, source);
    const manager = context.configOf(mq, to);
    if (!manager) return undefined;
    checkQueue(queue, source.at('queue'), manager);
    if (replyTo) checkQueue(replyTo, source.at('replyTo'), manager);
    const transport = await loadTransport(declared, source, manager, context);
    const content = await loadContent(declared, source);
    noteSlips(slipsIn({ ...content, correlationId }, TEMPLATE_FIELDS, transport?.name), source);
    const sizeBytes = bodyKeysIn(declared).length === 0 ? DEFAULT_BYTES : declared.kbSize;
    return pace && transport && { to, queue, transport, pace, content, sizeBytes, replyTo, correlationId };
  },

  plan: (config, context) => ({
    whenSaturated: 'Raise "concurrency", or lower "perMinute" or the size of the messages.',
    worker: { module: 'mq-stream', config, packages: packagesFor(config.transport, context) },
  }),
});
