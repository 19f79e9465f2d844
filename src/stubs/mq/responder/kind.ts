import { z } from 'zod';
import { wholeNumber } from '../../../base/values.js';
import { delay } from '../../../behaviour/delay-schema.js';
import { defineKind } from '../../kind.js';
import { mq } from '../kind.js';
import { checkQueue, loadTransport, packagesFor } from '../transports/load.js';
import { transportKeys } from '../transports/transport-schema.js';
import type { ResponderConfig } from './config.js';
import { ccsid } from './content-schema.js';
import { checkFaults, loadRules } from './load-rules.js';
import { fault, ruleList } from './rule-schema.js';

/** Over `mqi` each request in flight takes a connection. Over `rest` each would be lost in a crash. */
const DEFAULT_CONCURRENCY = { amqp: 10_000, rest: 1000, mqi: 250 };

export const mqResponder = defineKind({
  name: 'mq-responder',
  description: 'Answers the requests on a queue, by the first rule that matches.',
  references: { from: 'mq' },
  replicable: true,
  tunable: ['delay', 'fault'],
  keys: {
    from: z.string().describe('The mq stub.'),
    queue: z.string().min(1).describe('The queue of requests.'),
    rules: z.union([z.string(), ruleList]).describe('A list of rules, or the path of a file that holds one.'),
    delay: delay.optional().describe('For every reply, in place of its own.'),
    fault: fault.optional().describe('For every reply, in place of its own.'),
    ccsid: ccsid.optional().describe("Read requests' bytes in this code page, whatever they say."),
    concurrency: wholeNumber(1, 1_000_000)
      .optional()
      .describe('How many requests can be in flight: 10,000 over amqp, 1,000 over rest and 250 over mqi.'),
    deadLetterQueue: z
      .string()
      .min(1)
      .optional()
      .describe("For requests that cannot be answered. By default the mq stub's."),
    backoutThreshold: wholeNumber(1)
      .default(5)
      .describe('A request that was backed out this often is poison, and is dead-lettered.'),
    ...transportKeys,
  },

  async load(declared, source, context): Promise<ResponderConfig | undefined> {
    const { from, queue, delay, fault, ccsid, backoutThreshold } = declared;
    const manager = context.configOf(mq, from);
    if (!manager) return undefined;
    checkQueue(queue, source.at('queue'), manager);
    if (declared.deadLetterQueue === queue)
      source.at('deadLetterQueue').problem('This is the queue of requests. Name another.');
    else if (declared.deadLetterQueue)
      checkQueue(declared.deadLetterQueue, source.at('deadLetterQueue'), manager);
    const transport = await loadTransport(declared, source, manager, context);
    const setting = { queue, manager, transport: transport?.name };
    checkFaults(fault, source.at('fault'), setting);
    const rules = await loadRules(declared.rules, source.at('rules'), setting);
    if (!transport || !rules) return undefined;
    const concurrency = declared.concurrency ?? DEFAULT_CONCURRENCY[transport.name];
    const deadLetterQueue = [declared.deadLetterQueue ?? manager.deadLetterQueue].find(
      (name) => name !== queue,
    );
    return {
      from,
      queue,
      transport,
      rules,
      delay,
      fault,
      ccsid,
      concurrency,
      deadLetterQueue,
      backoutThreshold,
    };
  },

  plan: (config, context) => ({
    whenSaturated: 'Raise "concurrency" if "inFlight" reaches it, or raise "replicas".',
    worker: { module: 'mq-responder', config, packages: packagesFor(config.transport, context) },
  }),
});
