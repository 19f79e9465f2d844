import type { Typed } from 'rhea';
import type { Transaction } from '../broker/transaction.js';
import { type Fields, numberIn } from '../wire/amqp-values.js';
import { MqError, REASON } from '../wire/reasons.js';
import type { Flow, Link } from './link.js';
import {
  asRefusal,
  composite,
  errorOf,
  fieldsOf,
  isSet,
  nameOf,
  plus,
  type Refusal,
  ROLE,
} from './protocol.js';
import type { Session } from './session.js';

const CREDIT = 2000;
/** What a message may hold beside its body. */
const HEADER_ROOM_BYTES = 1024 ** 2;

/** Where the messages of a link go. */
export interface Destination {
  maxBodyBytes: number;
  /** Gives the outcome, or throws a refusal. */
  receive(encoded: Buffer, transaction?: Transaction): Typed;
  close(): void;
}

interface Arriving {
  id: number;
  settled: boolean;
  state?: Typed;
  parts: Buffer[];
  bytes: number;
}

/** A link on which the client sends. */
export class IncomingLink implements Link {
  private credit = 0;
  private arriving?: Arriving;

  constructor(
    private readonly session: Session,
    private readonly handle: number,
    private deliveryCount: number,
    private readonly destination: Destination,
  ) {}

  start(): void {
    this.credit = CREDIT;
    this.session.sendFlow([this.handle, this.deliveryCount, this.credit]);
  }

  onFlow({ echo }: Flow): void {
    if (echo) this.start();
  }

  onTransfer([, id, , , settled, more, , state, , aborted]: Fields, payload: Buffer | undefined): void {
    this.arriving ??= { id: numberIn(id) ?? 0, settled: false, parts: [], bytes: 0 };
    const { arriving } = this;
    arriving.settled ||= isSet(settled);
    if (nameOf(state)) arriving.state = state;
    arriving.bytes += payload?.length ?? 0;
    if (payload && !this.isTooLarge(arriving)) arriving.parts.push(payload);
    if (isSet(more) && !isSet(aborted)) return;

    this.arriving = undefined;
    if (!isSet(aborted)) this.settle(arriving);
    this.deliveryCount = plus(this.deliveryCount, 1);
    if (--this.credit <= CREDIT / 2) this.start();
  }

  close(): void {
    this.destination.close();
  }

  private isTooLarge({ bytes }: Arriving): boolean {
    return bytes > this.destination.maxBodyBytes + HEADER_ROOM_BYTES;
  }

  private settle(arrived: Arriving): void {
    const [transactionId] = nameOf(arrived.state) === 'transactional-state' ? fieldsOf(arrived.state) : [];
    const outcome = this.outcomeOf(arrived, transactionId);
    if (arrived.settled) return;
    const state = transactionId ? composite('transactional-state', [transactionId, outcome]) : outcome;
    this.session.sendSettled(ROLE.receiver, arrived.id, arrived.id, state);
  }

  private outcomeOf(arrived: Arriving, transactionId: Typed | undefined): Typed {
    let transaction: Transaction | undefined;
    try {
      transaction = transactionId && this.session.client.transactions.find(transactionId);
      if (this.isTooLarge(arrived)) throw tooLarge(arrived.bytes);
      // The copy also lets go of the socket's much larger buffer.
      return this.destination.receive(Buffer.concat(arrived.parts), transaction);
    } catch (error) {
      const refusal = asRefusal(error);
      // JMS sends within a transaction without waiting, so only a failed commit would reach the application.
      if (transaction) transaction.failure ??= refusal;
      this.session.client.manager.noteRefusal(refusal.message);
      return composite('rejected', [errorOf(refusal)]);
    }
  }
}

function tooLarge(bytes: number): Refusal {
  return new MqError(
    REASON.MSG_TOO_BIG_FOR_Q,
    `A message of ${bytes} bytes is too large. Raise "maxMessageSize".`,
  );
}
