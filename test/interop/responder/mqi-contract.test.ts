import { afterAll, describe } from 'vitest';
import { honoursTheContract, QUEUES } from '../../stubs/mq/transports/contract.js';
import { buildTestLibrary, installIbmmq } from './mqi-double/install.js';
import { QueueManagerDouble } from './mqi-double/queue-manager.js';

const manager = new QueueManagerDouble({ queues: QUEUES });

afterAll(() => manager.close());

describe('mqi, through the ibmmq package against a double', () =>
  honoursTheContract('mqi', async () => {
    process.env.LD_LIBRARY_PATH = buildTestLibrary();
    await manager.listen();
    return { mq: manager.mq, project: installIbmmq };
  }));
