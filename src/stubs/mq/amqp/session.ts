// A session of the server. rhea's own has no transactions, stalls behind one unacknowledged message or one link
// without credit, and confuses a sender with a receiver of the same name, as Proton names them.
import type { Typed } from 'rhea';
import type { QueueManager } from '../broker/queue-manager.js';
import { type Fields, numberIn, types } from '../wire/amqp-values.js';
import { openIncoming, openOutgoing } from './attach.js';
import type { Link, Opened } from './link.js';
import type { Output } from './output.js';
import { AmqpError, asRefusal, boolean, composite, errorOf, isSet, plus, ROLE, uint } from './protocol.js';
import type { Transactions } from './transactions.js';
import { Unsettled } from './unsettled.js';

/** Credit alone holds a sender back. */
const OPEN_WINDOW = 0x7fff_ffff;
const SETTLE_FIRST = 0;

/** What the sessions of one connection share. */
export interface Client {
  manager: QueueManager;
  output: Output;
  transactions: Transactions;
  maxPayloadBytes: number;
}

/** Our end uses the client's own numbers for the channel and for each link. */
export class Session {
  readonly unsettled: Unsettled;
  /** A link that we refused is undefined, until the client has detached too. */
  private readonly links = new Map<number, Link | undefined>();
  private framesIn: number;
  private framesOut = 0;
  private deliveriesOut = 0;
  /** How many more transfer frames the client will take. */
  private window: number;

  constructor(
    readonly client: Client,
    private readonly channel: number,
    [, nextOutgoingId, incomingWindow]: Fields,
  ) {
    this.unsettled = new Unsettled(client);
    this.framesIn = numberIn(nextOutgoingId) ?? 0;
    this.window = numberIn(incomingWindow) ?? 0;
    this.send(
      composite('begin', [types.wrap_ushort(channel), uint(0), uint(OPEN_WINDOW), uint(OPEN_WINDOW)]),
    );
  }

  attach(fields: Fields): void {
    const handle = numberIn(fields[1]) ?? 0;
    if (this.links.has(handle))
      throw new AmqpError('amqp:session:handle-in-use', `Link ${handle} is attached already.`);
    let opened: Opened;
    try {
      opened = (isSet(fields[2]) ? openOutgoing : openIncoming)(this, handle, fields);
    } catch (error) {
      const refusal = asRefusal(error);
      this.client.manager.noteRefusal(refusal.message);
      this.links.set(handle, undefined);
      this.answerAttach(fields, undefined);
      this.send(composite('detach', [uint(handle), boolean(true), errorOf(refusal)]));
      return;
    }
    this.links.set(handle, opened.link);
    this.answerAttach(fields, opened.terminus);
    opened.link.start();
  }

  flow([nextIncomingId, incomingWindow, , , handle, deliveryCount, credit, , drain, echo]: Fields): void {
    const wasShut = !this.hasWindow();
    const underWay = (this.framesOut - (numberIn(nextIncomingId) ?? 0)) | 0;
    this.window = (numberIn(incomingWindow) ?? 0) - underWay;
    const flow = {
      deliveryCount: numberIn(deliveryCount),
      credit: numberIn(credit),
      drain: isSet(drain),
      echo: isSet(echo),
    };
    if (numberIn(handle) !== undefined) this.link(handle)?.onFlow(flow);
    else if (flow.echo) this.sendFlow([]);
    if (wasShut) this.resume();
  }

  transfer(fields: Fields, payload: Buffer | undefined): void {
    this.framesIn = plus(this.framesIn, 1);
    this.link(fields[0])?.onTransfer?.(fields, payload);
  }

  disposition([role, first, last, settled, state]: Fields): void {
    // What the client sends is settled as it arrives, so it can say nothing new of that.
    if (!isSet(role)) return;
    const firstId = numberIn(first) ?? 0;
    const lastId = numberIn(last) ?? firstId;
    const final = this.unsettled.settle(firstId, lastId, isSet(settled), state);
    if (final && !isSet(settled)) this.sendSettled(ROLE.sender, firstId, lastId, state);
  }

  detach([handle, closed, error]: Fields): void {
    const link = this.link(handle);
    this.links.delete(numberIn(handle) ?? 0);
    if (!link) return;
    link.stop?.();
    link.close(!isSet(error));
    this.send(composite('detach', [handle, closed]));
  }

  resume(): void {
    for (const link of this.links.values()) link?.resume?.();
  }

  stop(): void {
    for (const link of this.links.values()) link?.stop?.();
  }

  close(orderly: boolean): void {
    for (const link of this.links.values()) link?.close(orderly);
  }

  hasWindow(): boolean {
    return this.window > 0;
  }

  canTransfer(): boolean {
    return this.hasWindow() && this.client.output.hasRoom();
  }

  nextDeliveryId(): number {
    return this.deliveriesOut++ >>> 0;
  }

  sendTransfer(transfer: Typed, payload: Buffer): void {
    this.window--;
    this.framesOut = plus(this.framesOut, 1);
    this.send(transfer, payload);
    // In the middle of a message, rhea opens its window again only when it hears something else.
    if (!this.hasWindow()) this.sendFlow([]);
  }

  sendFlow(link: [handle: number, deliveryCount: number, credit: number] | [], drained = false): void {
    const counts = [this.framesIn, OPEN_WINDOW, this.framesOut, OPEN_WINDOW, ...link].map(uint);
    this.send(composite('flow', drained ? [...counts, undefined, boolean(true)] : counts));
  }

  sendSettled(role: Typed, first: number, last: number, state: Typed | undefined): void {
    this.send(composite('disposition', [role, uint(first), uint(last), boolean(true), state]));
  }

  send(performative: Typed, payload?: Buffer): void {
    this.client.output.send(this.channel, performative, payload);
  }

  private link(handle: Typed | undefined): Link | undefined {
    const number = numberIn(handle) ?? 0;
    if (this.links.has(number)) return this.links.get(number);
    throw new AmqpError('amqp:session:unattached-handle', `Link ${number} is not attached.`);
  }

  /** With no terminus of ours, it announces a refusal. */
  private answerAttach(
    [name, handle, role, sendMode, receiveMode, source, target]: Fields,
    ours: Typed | undefined,
  ): void {
    const rest = isSet(role)
      ? [ROLE.sender, sendMode, receiveMode, ours, target, undefined, undefined, uint(0)]
      : [ROLE.receiver, sendMode, types.wrap_ubyte(SETTLE_FIRST), source, ours];
    this.send(composite('attach', [name, handle, ...rest]));
  }
}
