import type { PlanContext } from '../kind.js';
import type { Needs } from '../needs.js';
import { accountsOf } from './accounts.js';
import { DEFAULT_DEAD_LETTER_QUEUE, type EngineConfig, type MqConfig } from './config.js';

export function planEmbedded(config: MqConfig, context: PlanContext): Needs {
  const { queueManager, definitions, limits, maxStorageBytes, allowAnonymous, tls } = config;
  const accounts = accountsOf(config, context);
  const engine: EngineConfig = {
    ...{ queueManager, definitions, limits, maxStorageBytes, allowAnonymous },
    deadLetterQueue: config.deadLetterQueue ?? DEFAULT_DEAD_LETTER_QUEUE,
    accounts: [
      { user: accounts.user, password: accounts.password },
      { user: accounts.adminUser, password: accounts.adminPassword },
    ],
  };
  const secure = tls ? 's' : '';
  return {
    engine: 'embedded',
    worker: { module: 'mq', config: engine },
    ports: { amqp: { number: config.port }, rest: { number: config.restPort } },
    endpoints: {
      amqpUrl: { port: 'amqp', pattern: `amqp${secure}://{host}:{port}` },
      restUrl: { port: 'rest', pattern: `http${secure}://{host}:{port}/ibmmq/rest` },
    },
    values: { queueManager, ...accounts },
    tls,
    whenSaturated:
      'One queue manager uses one core. Spread the queues over several mq stubs, or send over AMQP instead of REST.',
  };
}
