// With `workers: N` the worker's own process is the primary, and starts N - 1 followers. They answer whatever needs
// no state. The rest they relay to the primary, which alone holds counters, scenarios and capacity.
import type { TlsMaterial } from '../../../tls/material.js';
import type { Reading } from '../../../worker/meter.js';
import type { HttpConfig, MockPlan, Tuning } from '../config.js';
import type { Reply } from '../server/reply.js';
import type { RawRequest } from '../server/request.js';
import type { Entry } from '../sessions/history.js';

export interface Setup {
  config: HttpConfig;
  tls?: TlsMaterial;
  seed?: number;
  workerIndex: number;
  /** What attachments' names are relative to. */
  folder: string;
}

/** The session that serves. A `serial` stands for one compiled mock, whose plan is sent once. */
export interface Serving {
  sessionId: string;
  mocks: { id: string; serial: number; plan?: MockPlan }[];
  tuning: Tuning;
}

/** What a follower has done since its last report. */
export interface Report {
  sessionId: string;
  reading: Reading;
  lastError?: string;
  counts: [mockId: string, calls: number][];
  connections: number;
  history?: { total: number; failures: number; entries: Entry[] };
}

export type ToFollower =
  | { type: 'setup'; setup: Setup }
  | { type: 'socket' }
  /** Answered by a report with `history`. */
  | { type: 'sync'; serving?: Serving }
  | { type: 'reply'; ticket: number; reply: Reply };

export type ToPrimary =
  | { type: 'listening' }
  | { type: 'report'; report: Report }
  | { type: 'relay'; ticket: number; request: RawRequest; ageMs: number };
