import type { Pace } from '../../../behaviour/pace/pace.js';
import type { Content } from '../responder/content.js';
import type { TransportSettings } from '../transports/settings.js';

export interface StreamConfig {
  to: string;
  queue: string;
  transport: TransportSettings;
  pace: Pace;
  content: Content;
  /** Where the body is random characters and not the content's, how many. */
  sizeBytes?: number;
  replyTo?: string;
  /** A template. */
  correlationId?: string;
}

export interface StreamTuning {
  perMinute?: number;
  /** In bytes, as the key's schema gives it. */
  kbSize?: number;
}
