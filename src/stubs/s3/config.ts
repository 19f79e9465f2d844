import type { Delay } from '../../behaviour/delay.js';
import type { Fault } from '../../behaviour/fault.js';
import type { TlsPlan } from '../../tls/material.js';

export const FAULT_ERRORS = ['SlowDown', 'InternalError', 'ServiceUnavailable', 'RequestTimeout'] as const;

export const EVENTS = [
  'ObjectCreated:Put',
  'ObjectCreated:Post',
  'ObjectCreated:Copy',
  'ObjectCreated:CompleteMultipartUpload',
  'ObjectRemoved:Delete',
  'ObjectTagging:Put',
  'ObjectTagging:Delete',
] as const;

export type EventName = (typeof EVENTS)[number];

export interface S3Fault extends Fault {
  error: (typeof FAULT_ERRORS)[number] | 'reset';
}

export interface S3Tuning {
  delay?: Delay;
  fault?: S3Fault[];
  /** Bytes a second. */
  bandwidth?: number;
}

export interface SeedObject {
  bucket: string;
  key: string;
  attachment: string;
  contentType: string;
}

export interface Notify {
  target: { url: string } | { stub: string; queue: string };
  events: EventName[];
  bucket?: string;
  prefix: string;
  suffix: string;
}

/** What a worker sets up at its start, on any engine. */
export interface Contents {
  buckets: string[];
  seed: SeedObject[];
}

export interface EmbeddedConfig extends Contents, S3Tuning {
  domains: string[];
  notify?: Notify;
}

export interface CompanionConfig extends Contents {
  /** How long the server may take to answer. */
  patienceMs: number;
}

export type ServerEngine = 'minio' | 'seaweedfs';

/** A loaded `s3` stub. */
export type S3Config = Contents & {
  region: string;
  accessKey?: string;
  secretKey?: string;
} & (
    | ({ engine: 'embedded'; port: number | 'auto'; tls?: TlsPlan } & EmbeddedConfig)
    | { engine: ServerEngine; port: number | 'auto'; image?: string }
    | { engine: 'external'; url: string; ca?: string }
  );
