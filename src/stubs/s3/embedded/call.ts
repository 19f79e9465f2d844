import type { EventName } from '../config.js';
import type { Account } from './auth/account.js';
import type { Authenticated } from './auth/authenticate.js';
import type { Reply } from './protocol/reply.js';
import type { S3Request } from './protocol/request.js';
import type { Store } from './store/store.js';

export interface ObjectEvent {
  name: EventName;
  bucket: string;
  key: string;
  size?: number;
  etag?: string;
}

/** What all calls share. */
export interface Service {
  store: Store;
  account: Account;
  region: string;
  /** Logs each message once. */
  warn(message: string): void;
}

/** One request, as an operation sees it. */
export interface Call extends S3Request, Authenticated, Service {
  /** Such as `http://127.0.0.1:9000`. */
  origin: string;
  /** The bytes on the wire. Asking for them answers `Expect: 100-continue`. */
  body(): AsyncIterable<Buffer>;
  announce(event: ObjectEvent): void;
}

export type Operation = (call: Call) => Reply | Promise<Reply>;
