import { messageOf, StubctlError } from '../../../base/errors.js';
import type { StartWorker } from '../../../worker/worker.js';
import { openTransport } from '../transports/open.js';
import type { ResponderConfig, Tuning } from './config.js';
import { Responder } from './responder.js';

export const start: StartWorker<ResponderConfig, Tuning> = async (config, context) => {
  const { queue, concurrency } = config;
  const responder = new Responder(config, context);
  const transport = await openTransport(context.peer(config.from), context, config.transport);
  await transport.consume({ queue, concurrency, receive: responder.receive }).catch((error: unknown) => {
    throw new StubctlError(messageOf(error), { cause: error });
  });
  context.log.info(`Answering ${queue} over ${config.transport.name}.`);
  return {
    stats() {
      const { lastError, ...counts } = responder.stats();
      return { ...counts, reconnects: transport.reconnects, lastError: transport.outage ?? lastError };
    },
    tune: (tuning) => responder.tune(tuning),
    async stop() {
      await transport.stopConsuming();
      await responder.finish();
      await transport.close();
    },
  };
};
