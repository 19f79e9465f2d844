import { messageOf, StubctlError, UsageError } from '../../../base/errors.js';
import type { StartWorker } from '../../../worker/worker.js';
import { openTransport } from '../transports/open.js';
import type { ResponderConfig, Tuning } from './config.js';
import { TEMPLATE_FIELDS } from './request.js';
import { Responder } from './responder.js';
import { slipsIn } from './slips.js';

/** `stubctl set` has only the key's schema to check with, and does not know the transport. */
function checkTuning({ fault = [] }: Tuning, { transport }: ResponderConfig): void {
  const lines = fault.flatMap(({ reply = {} }, index) =>
    slipsIn(reply, TEMPLATE_FIELDS, transport.name).map(
      ({ path, message }) => `fault${fault.length > 1 ? `[${index}]` : ''}.${path.join('.')}: ${message}`,
    ),
  );
  if (lines.length > 0) throw new UsageError(lines.join('\n'));
}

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
    tune(tuning) {
      checkTuning(tuning, config);
      responder.tune(tuning);
    },
    async stop() {
      await transport.stopConsuming();
      await responder.finish();
      await transport.close();
    },
  };
};
