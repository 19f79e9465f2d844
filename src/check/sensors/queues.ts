import { z } from 'zod';
import { defineSensor } from '../plugin.js';
import { addr, connectBroker } from '../steps/amqp.js';
import { connectManager, queueKeys } from '../steps/mq.js';
import { listen, MESSAGE_RESULTS } from '../steps/queues.js';

export const mq = defineSensor({
  name: 'mq',
  description: 'Waits for a message on an IBM MQ queue. It takes every message that it sees.',
  keys: queueKeys,
  results: MESSAGE_RESULTS,
  async arm(input, context) {
    const { transport } = await connectManager(input, context, context.failed);
    await listen(transport, input.queue, context);
  },
});

export const amqp = defineSensor({
  name: 'amqp',
  description: 'Waits for a message over AMQP 1.0. It takes every message that it sees.',
  keys: { addr, sourceAddr: z.string().describe('Where to receive.') },
  results: MESSAGE_RESULTS,
  async arm(input, context) {
    await listen(await connectBroker(input.addr, context, context.failed), input.sourceAddr, context);
  },
});
