// What the admin routes `GET /history/latest` and `GET /mocks/summary` answer.
import type { Values } from './server/request.js';

export interface Payload {
  headers: Values;
  body: string;
  /** Of the whole body. */
  bytes: number;
  truncated: boolean;
}

/** Why the stub gave a status of its own, such as 666. */
export interface Failure {
  message: string;
  differences: string[];
  nearestId?: string;
  hint?: string;
}

export interface Call {
  /** The same for as long as the worker runs. */
  id: number;
  arrivedAt: number;
  repliedAt: number;
  client: string;
  method: string;
  /** The path and query, still percent-encoded. */
  target: string;
  status: number;
  mockId?: string;
  /** Where a proxy sent it. */
  upstream?: string;
  delay?: string;
  fault?: string;
  request: Payload;
  response: Payload;
  failure?: Failure;
}

export interface LatestCalls {
  /** Newest first. */
  calls: Call[];
  /** Of the calls that are kept, how many fit the search. */
  found: number;
  /** Both count calls that are no longer kept, too. */
  total: number;
  failures: number;
}

export interface MockSummary {
  id: string;
  method: string;
  path: string;
  answer: string;
  count: number;
  /** 0 for no limit. */
  times: number;
  locked: boolean;
  /** It comes from the manifest. */
  declared: boolean;
}

export interface MockSummaries {
  /** Newest first, which is the order in which they are tried. */
  mocks: MockSummary[];
  found: number;
}
