// What the worker and its MQI process say to each other.
import type { Destination } from '../transport.js';
import type { RawMessage } from './descriptor.js';

export interface ChannelSettings {
  packageFolder?: string;
  queueManager: string;
  connectionName: string;
  channel: string;
  user?: string;
  password?: string;
  tls?: { cipherSpec: string; keyRepository?: string; password?: string; certificateLabel?: string };
}

/** A `unit` is the number of the unit of work under which a message was got. */
export interface Calls {
  connect(settings: ChannelSettings): Promise<void>;
  put(to: Destination, message: RawMessage, unit?: number): Promise<void>;
  get(queue: string, waitMs: number, correlationId?: Buffer): Promise<RawMessage | undefined>;
  consume(consumer: number, queue: string, concurrency: number): Promise<void>;
  commit(unit: number): Promise<void>;
  stopConsuming(): Promise<void>;
}

export interface Call {
  id: number;
  name: keyof Calls;
  args: unknown[];
}

export interface Failure {
  reason: number;
  sentence: string;
}

export type Report =
  | { type: 'answer'; id: number; value?: unknown; failure?: Failure }
  | { type: 'delivery'; consumer: number; unit: number; message: RawMessage }
  | { type: 'lost'; failure: Failure };
