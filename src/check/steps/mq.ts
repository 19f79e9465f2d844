import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { formatDuration } from '../../base/units.js';
import { choice, flag, wholeNumber } from '../../base/values.js';
import type { Declared } from '../../manifest/syntax.js';
import { hasIbmmq, INSTALL_HINT } from '../../stubs/mq/transports/mqi/ibmmq.js';
import { TRANSPORTS } from '../../stubs/mq/transports/settings.js';
import { idFromHex, idFromText, idText, newId } from '../../stubs/mq/wire/ids.js';
import { packageFolders } from '../peer.js';
import { type Context, defineStep } from '../plugin.js';
import { seconds } from '../suite/schema.js';
import { urlWith } from '../urls.js';
import { bodyKeys, bodyOf } from './files.js';
import { connect, MESSAGE_RESULTS, messageResult } from './queues.js';
import { peerOf, stubKeys } from './stub.js';

/** In the order of choice: mqi comes last, since it needs IBM's client. */
const ADDRESSES = { amqp: 'amqpUrl', rest: 'restUrl', mqi: 'connectionName' };

const ofStub = (schema = z.string()) => schema.optional().describe("By default the stub's.");

export const queueKeys = {
  ...stubKeys,
  amqpUrl: ofStub(urlWith('amqp', 'amqps')),
  restUrl: ofStub(urlWith('http', 'https')),
  connectionName: ofStub(),
  channel: ofStub(),
  queueManager: ofStub(),
  user: ofStub(),
  password: ofStub(),
  transport: choice(TRANSPORTS)
    .optional()
    .describe('By default the first of amqp, rest and mqi that has an address.'),
  queue: z.string().describe('Its name.'),
};

export async function connectManager(
  input: Declared<typeof queueKeys>,
  context: Context,
  lost?: (error: Error) => void,
) {
  const names = ['channel', 'queueManager', 'user', 'password'];
  const peer = await peerOf(input, Object.values(ADDRESSES), names, context);
  const name = input.transport ?? TRANSPORTS.find((known) => peer.fields[ADDRESSES[known]]) ?? 'amqp';
  if (!peer.fields[ADDRESSES[name]]) throw new Error(`The ${name} transport needs "${ADDRESSES[name]}".`);
  const packageFolder = name === 'mqi' ? packageFolders(context.folder).find(hasIbmmq) : undefined;
  if (name === 'mqi' && !packageFolder) throw new Error(INSTALL_HINT);
  return { name, transport: await connect(peer, { name, mqi: { packageFolder } }, context, lost) };
}

export const mq = defineStep({
  name: 'mq',
  description: 'Puts a message on an IBM MQ queue, or gets one.',
  keys: {
    ...queueKeys,
    action: choice(['put', 'get']).describe('put or get.'),
    ...bodyKeys,
    properties: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
      .default({})
      .describe('For put.'),
    correlationId: z
      .string()
      .optional()
      .describe('Text, or 48 hex digits. A get takes only a message that has it.'),
    replyTo: z.string().optional().describe('For put.'),
    priority: wholeNumber(0, 9).optional().describe('For put.'),
    persistent: flag.optional().describe('For put.'),
    wait: seconds.default(5000).describe('How long a get waits. By default 5 seconds.'),
  },
  results: [...MESSAGE_RESULTS, 'err'],
  assertions: ['result.err ShouldBeEmpty'],
  async run(input, context) {
    const { queue, properties, replyTo, priority, persistent, wait, correlationId: id } = input;
    const { name, transport } = await connectManager(input, context);
    const correlationId = id === undefined ? undefined : (idFromHex(id) ?? idFromText(id));
    if (input.action === 'get') {
      const message = await transport.get(queue, { waitMs: wait, correlationId });
      return message ? messageResult(message) : { err: `No message came within ${formatDuration(wait)}.` };
    }
    const bytes = (await bodyOf(input, context)) ?? Buffer.alloc(0);
    // Over REST the queue manager chooses the id.
    const messageId = name === 'rest' ? undefined : newId();
    const body = isUtf8(bytes) ? bytes.toString() : bytes;
    await transport.put(
      { queue },
      { body, properties, messageId, correlationId, replyTo, priority, persistent },
    );
    return { messageid: messageId && idText(messageId) };
  },
});
