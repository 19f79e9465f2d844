import { z } from 'zod';
import { choice, wholeNumber } from '../../base/values.js';
import { textOf } from '../../stubs/mq/transports/code-pages.js';
import type { Message } from '../../stubs/mq/transports/transport.js';
import { jsonIn } from '../json.js';
import { type Context, defineStep } from '../plugin.js';
import { loginIn, urlWith } from '../urls.js';
import { connect } from './queues.js';

export const addr = urlWith('amqp', 'amqps').describe(
  'The broker: amqp://HOST:PORT, with USER:PASSWORD@ if it needs them.',
);

export function connectBroker(amqpUrl: string, context: Context, lost?: (error: Error) => void) {
  const login = loginIn(new URL(amqpUrl));
  return connect({ fields: { amqpUrl, ...(login.user && login) } }, { name: 'amqp' }, context, lost);
}

function take(broker: string, queue: string, count: number, context: Context): Promise<Message[]> {
  const messages: Message[] = [];
  return new Promise((resolve, reject) => {
    const consuming = connectBroker(broker, context, reject).then((transport) =>
      transport.consume({
        queue,
        concurrency: 1,
        receive({ message, commit }) {
          const isLast = messages.push(message) === count;
          // Stopping first keeps the commit from asking for one more.
          const stopped = isLast ? transport.stopConsuming() : Promise.resolve();
          stopped.then(commit).then(() => isLast && resolve(messages), reject);
        },
      }),
    );
    consuming.catch(reject);
  });
}

export const amqp = defineStep({
  name: 'amqp',
  description: 'Sends or receives messages over AMQP 1.0.',
  keys: {
    addr,
    clientType: choice(['producer', 'consumer']).describe('producer or consumer.'),
    targetAddr: z.string().optional().describe('Where a producer sends.'),
    messages: z.array(z.string()).min(1).optional().describe('What a producer sends.'),
    sourceAddr: z.string().optional().describe('Where a consumer receives.'),
    messageLimit: wholeNumber(1).default(1).describe('How many a consumer waits for.'),
  },
  results: ['messages', 'messagesjson'],
  async run({ addr: broker, clientType, targetAddr, messages, sourceAddr, messageLimit }, context) {
    if (clientType === 'consumer') {
      if (!sourceAddr) throw new Error('A consumer needs "sourceAddr".');
      const texts = (await take(broker, sourceAddr, messageLimit, context)).map((message) => textOf(message));
      return { messages: texts, messagesjson: texts.map(jsonIn) };
    }
    if (!targetAddr || !messages) throw new Error('A producer needs "targetAddr" and "messages".');
    const transport = await connectBroker(broker, context);
    for (const text of messages)
      await transport.put({ queue: targetAddr }, { body: Buffer.from(text), properties: {} });
    return {};
  },
});
