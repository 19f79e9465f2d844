// What a reply takes from its request.
import { MESSAGE_TYPES, type Message } from '../transports/transport.js';
import { newId } from '../wire/ids.js';
import { REPORT } from '../wire/message.js';
import type { Correlate } from './config.js';

/** A request that has only one of the two ids is answered with that, so that its reply can still be found. */
function correlationIdFor({ messageId, correlationId, report = 0 }: Message, correlate: Correlate) {
  if (correlate === 'messageId') return messageId ?? correlationId;
  return report & REPORT.passCorrelId ? correlationId : (correlationId ?? messageId);
}

/** Fills in what `reply` leaves open. */
export function makeReplyTo(request: Message, reply: Message, correlate: Correlate): Message {
  const { report = 0 } = request;
  reply.messageType = MESSAGE_TYPES.reply;
  reply.messageId = (report & REPORT.passMsgId && request.messageId) || newId();
  reply.correlationId = correlationIdFor(request, correlate);
  reply.persistent ??= request.persistent;
  reply.priority ??= request.priority;
  reply.rfh2 ??= request.rfh2;
  if (report & REPORT.passDiscardAndExpiry) {
    reply.expiresAt = request.expiresAt;
    reply.report = report & REPORT.discard;
  }
  return reply;
}
