import type { Delay } from '../../../behaviour/delay.js';
import type { Fault } from '../../../behaviour/fault.js';
import type { BodyMatcher } from '../../../behaviour/match/body.js';
import type { Matcher } from '../../../behaviour/match/matcher.js';
import type { TransportSettings } from '../transports/settings.js';
import type { Content } from './content.js';
import type { DescriptorField } from './request.js';

export interface Match extends Partial<Record<DescriptorField, Matcher>> {
  body?: BodyMatcher;
  bytes?: { offset: number; hex: string }[];
  properties?: Record<string, Matcher>;
}

export type Correlate = 'auto' | 'messageId' | 'correlationId';

export interface ReplyFault extends Fault {
  type?: 'drop' | 'duplicate';
  /** Sent in place of the reply, to the same queue and with the same correlation id. */
  reply?: Content;
}

export interface Tuning {
  delay?: Delay;
  fault?: ReplyFault[];
}

export interface Reply extends Content, Tuning {
  to?: string;
  correlate: Correlate;
}

export interface Rule {
  match?: Match;
  replies: Reply[];
}

export interface ResponderConfig extends Tuning {
  from: string;
  queue: string;
  transport: TransportSettings;
  rules: Rule[];
  /** The code page of every request's bytes, whatever the request says. */
  ccsid?: number;
  concurrency: number;
  deadLetterQueue?: string;
  backoutThreshold: number;
}
