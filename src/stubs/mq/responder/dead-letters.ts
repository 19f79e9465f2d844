import { backOff } from '../transports/back-off.js';
import { type Delivery, isBroken, type Message } from '../transports/transport.js';
import { emptyRecord, type PropertyValue, REPORT } from '../wire/message.js';
import { MqError } from '../wire/reasons.js';
import type { ResponderConfig } from './config.js';

const LONGEST_TEXT = 500;

function deadLetterOf(request: Message, queue: string, { reason, message }: MqError): Message {
  const properties = Object.assign(emptyRecord<PropertyValue>(), request.properties, {
    DeadLetterReason: reason,
    DeadLetterText: message.slice(0, LONGEST_TEXT),
    DeadLetterSource: queue,
  });
  return { ...request, properties, to: undefined, backoutCount: 0, deadLetter: { reason, queue } };
}

interface Circumstances {
  reason: MqError;
  signal: AbortSignal;
  refused(error: MqError): void;
}

/**
 * Gives false if the request is to be discarded instead. As in IBM's channels, a full dead-letter queue
 * costs a non-persistent message its life, and holds a persistent one up until there is room.
 */
export async function deadLetter(
  { message, put }: Delivery,
  { queue, deadLetterQueue }: ResponderConfig,
  { reason, signal, refused }: Circumstances,
): Promise<boolean> {
  if (!deadLetterQueue || (message.report ?? 0) & REPORT.discard) return false;
  for (let attempt = 0; ; attempt++) {
    try {
      await put({ queue: deadLetterQueue }, deadLetterOf(message, queue, reason));
      return true;
    } catch (error) {
      if (!(error instanceof MqError) || isBroken(error)) throw error;
      refused(error);
      if (!message.persistent) return false;
      if (!(await backOff(attempt, signal))) throw error;
    }
  }
}
