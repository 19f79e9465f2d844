import { afterAll, describe } from 'vitest';
import { honoursTheContract, QUEUES } from '../../stubs/mq/transports/contract.js';
import { startArtemis } from './artemis.js';

let artemis;

afterAll(() => artemis?.stop());

describe('amqp, against ActiveMQ Artemis', () =>
  honoursTheContract('amqp', async () => {
    artemis = await startArtemis(QUEUES);
    return artemis;
  }));
