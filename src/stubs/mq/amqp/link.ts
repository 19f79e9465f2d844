import type { Typed } from 'rhea';
import type { Fields } from '../wire/amqp-values.js';

/** The part of a flow frame that concerns one link. */
export interface Flow {
  deliveryCount?: number;
  credit?: number;
  drain: boolean;
  echo: boolean;
}

export interface Link {
  /** Its attach frame has been answered. */
  start(): void;
  onFlow(flow: Flow): void;
  onTransfer?(fields: Fields, payload: Buffer | undefined): void;
  /** There may be room to send again. */
  resume?(): void;
  /** Takes nothing more. All links of a connection stop before any closes, or one would get what another gives back. */
  stop?(): void;
  close(orderly: boolean): void;
}

/** A link that we agree to, with our end of it as the client is to be told. */
export interface Opened {
  link: Link;
  terminus: Typed | undefined;
}
