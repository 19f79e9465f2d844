import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError, UsageError } from '../../../base/errors.js';
import { Checkpoint } from '../../../behaviour/pace/checkpoint.js';
import { Pacer } from '../../../behaviour/pace/pacer.js';
import type { StartWorker } from '../../../worker/worker.js';
import { openTransport } from '../transports/open.js';
import type { StreamConfig, StreamTuning } from './config.js';
import { compileMessages } from './messages.js';

const FIRST_MESSAGE_MS = 5000;
const DRAIN_MS = 2500;

export const start: StartWorker<StreamConfig, StreamTuning> = async (config, context) => {
  const makeMessage = compileMessages(config, context);
  let tunedBytes: number | undefined;
  const savedBytes = new Checkpoint<number>(join(context.dataDir, 'runs', `${context.instance}.bytes.json`));
  let bytes = savedBytes.found ?? 0;
  const transport = await openTransport(context.peer(config.to), context, config.transport);
  const pacer = new Pacer(config.pace, context, async (index) => {
    const message = makeMessage(index, tunedBytes);
    await transport.put({ queue: config.queue }, message);
    bytes += Buffer.byteLength(message.body);
    savedBytes.save(bytes);
  });

  await Promise.race([pacer.settled(), sleep(FIRST_MESSAGE_MS)]);
  const first = pacer.stats();
  if (first.sent === 0 && first.lastError) throw new StubctlError(first.lastError);

  return {
    stats() {
      const { sent, lastError, ...paced } = pacer.stats();
      return {
        sent,
        bytes,
        ...paced,
        reconnects: transport.reconnects,
        lastError: transport.outage ?? lastError,
      };
    },
    tune({ perMinute, kbSize }) {
      if (kbSize !== undefined && config.sizeBytes === undefined) {
        throw new UsageError('This stream has a body of its own, so "kbSize" does not apply.');
      }
      tunedBytes = kbSize;
      pacer.tune(perMinute);
    },
    async stop() {
      await Promise.race([pacer.stop(), sleep(DRAIN_MS)]);
      await transport.close();
    },
  };
};
