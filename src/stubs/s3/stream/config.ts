import type { Pace } from '../../../behaviour/pace/pace.js';

export const CONTENTS = ['characters', 'bytes'] as const;

export interface SizeRange {
  minBytes: number;
  maxBytes: number;
}

export interface Retain {
  ageMs?: number;
  count?: number;
  bytes?: number;
}

export type Content = { type: 'characters' | 'bytes' };

export interface StreamConfig {
  /** The `s3` stub. */
  store: string;
  bucket: string;
  size: SizeRange;
  content: Content;
  gzip: boolean;
  contentType?: string;
  /** A template. */
  key?: string;
  pace: Pace;
  retain?: Retain;
  timeoutMs: number;
}

export interface StreamTuning {
  perMinute?: number;
  kbSize?: SizeRange;
}
