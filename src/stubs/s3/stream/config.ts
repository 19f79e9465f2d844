import type { GeneratePlan } from '../../../behaviour/generate/plan.js';
import type { Pace } from '../../../behaviour/pace/pace.js';

export const CONTENTS = ['characters', 'bytes', 'jsonl', 'csv'] as const;

export interface SizeRange {
  minBytes: number;
  maxBytes: number;
}

export interface Retain {
  ageMs?: number;
  count?: number;
  bytes?: number;
}

export type Records = { plan: GeneratePlan } & ({ type: 'jsonl' } | { type: 'csv'; columns: string[] });

export type Content = { type: 'characters' | 'bytes' } | Records;

export interface StreamConfig {
  /** The `s3` stub. */
  store: string;
  bucket: string;
  size: SizeRange;
  content: Content;
  /** In place of the manifest's. */
  seed?: number;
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
