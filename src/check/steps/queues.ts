// What the mq and amqp steps and sensors share.
import { textOf } from '../../stubs/mq/transports/code-pages.js';
import type { TransportSettings } from '../../stubs/mq/transports/settings.js';
import type { Message, Transport } from '../../stubs/mq/transports/transport.js';
import { idText } from '../../stubs/mq/wire/ids.js';
import type { Peer } from '../../worker/spec.js';
import type { Context, Result, SensorContext } from '../plugin.js';
import { textAndJson } from './received.js';

export const MESSAGE_RESULTS = [
  'body',
  'bodyjson',
  'properties',
  'messageid',
  'correlationid',
  'replyto',
  'priority',
  'persistent',
];

export function messageResult(message: Message): Result {
  const { properties, messageId, correlationId, replyTo, priority, persistent } = message;
  const ids = {
    messageid: messageId && idText(messageId),
    correlationid: correlationId && idText(correlationId),
  };
  return {
    ...textAndJson('body', textOf(message)),
    properties,
    ...ids,
    replyto: replyTo,
    priority,
    persistent,
  };
}

/** `lost` hears of a broken connection. */
export async function connect(
  peer: Peer,
  settings: TransportSettings,
  context: Context,
  lost?: (error: Error) => void,
): Promise<Transport> {
  const { openTransport } = await import('../../stubs/mq/transports/open.js');
  const { pino } = await import('pino');
  const write = (line: string) => lost?.(new Error(JSON.parse(line).msg.replace(/ Reconnecting\.$/, '')));
  const transport = await openTransport(
    peer,
    { log: pino({ level: 'warn' }, { write }), file: (path) => path },
    settings,
  );
  context.defer(() => transport.close());
  return transport;
}

/** Takes every message off the queue, for as long as the sensor is armed. */
export function listen(transport: Transport, queue: string, { heard, failed }: SensorContext): Promise<void> {
  return transport.consume({
    queue,
    concurrency: 1,
    receive: ({ message, commit }) =>
      void commit()
        .then(() => heard(messageResult(message)))
        .catch(failed),
  });
}
