import type { MqId } from '../wire/ids.js';
import type { MqMessage } from '../wire/message.js';
import { MqError, REASON } from '../wire/reasons.js';

export const MESSAGE_TYPES = { request: 1, reply: 2, report: 4, datagram: 8 } as const;

/** A message, with the fields of IBM's descriptor and headers that only `mqi` carries. */
export interface Message extends MqMessage {
  /** Of the body, such as `MQSTR`. By default that for text, and none for bytes. */
  format?: string;
  /** One of `MESSAGE_TYPES`, or an application's own. */
  messageType?: number;
  /** The byte order of the numbers in the body. */
  encoding?: number;
  userId?: string;
  putApplication?: string;
  /** It has the header that JMS writes. Properties travel in an RFH2 either way. */
  rfh2?: boolean;
  deadLetter?: { reason: number; queue: string };
  /** Why its headers could not be taken off the body. */
  unreadable?: MqError;
}

export interface Destination {
  queue: string;
  /** Where it is not the one that we are connected to. Only `mqi` can route there. */
  queueManager?: string;
}

/** Resolves once the queue manager has the message. A refusal is an `MqError`. */
export type Put = (to: Destination, message: Message) => Promise<void>;

/** A message that was taken, and that the queue manager gives out again unless it is committed. */
export interface Delivery {
  message: Message;
  /** Over `mqi`, what this puts appears with the commit, or never. */
  put: Put;
  /** For what must appear well before the commit. */
  putAtOnce: Put;
  commit(): Promise<void>;
}

export interface Consumer {
  queue: string;
  /** The most deliveries that may be uncommitted at once. */
  concurrency: number;
  receive(delivery: Delivery): void;
}

export interface Wanted {
  waitMs?: number;
  correlationId?: MqId;
}

export interface Transport {
  put: Put;
  /** Takes one message for good. Undefined if none came in time. */
  get(queue: string, wanted?: Wanted): Promise<Message | undefined>;
  /** Resolves once the queue is open. */
  consume(consumer: Consumer): Promise<void>;
  /** Takes no more messages. Those that were delivered can still be answered and committed. */
  stopConsuming(): Promise<void>;
  close(): Promise<void>;
}

/** Makes one connection, which never reconnects. `lost` may be called more than once. */
export type Connect = (lost: (error: Error) => void) => Promise<Transport>;

/** Reason 2009, whatever ended the connection. The message is left as it is, since it may give a reason of its own. */
export function broken(message: string): MqError {
  return Object.assign(new MqError(REASON.CONNECTION_BROKEN, ''), { message });
}

export function hasReason(error: unknown, ...reasons: number[]): error is MqError {
  return error instanceof MqError && reasons.includes(error.reason);
}

export const isBroken = (error: unknown): boolean => hasReason(error, REASON.CONNECTION_BROKEN);
