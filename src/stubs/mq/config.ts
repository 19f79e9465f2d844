import type { TlsPlan } from '../../tls/material.js';

export interface QueueLimits {
  maxDepth: number;
  /** Of the body. */
  maxMessageBytes: number;
}

export interface QueueDefinition extends QueueLimits {
  name: string;
}

export interface Credentials {
  user: string;
  password: string;
}

/** Where an existing queue manager is. */
export interface ExternalEndpoints {
  amqpUrl?: string;
  restUrl?: string;
  connectionName?: string;
  channel?: string;
  cipherSpec?: string;
}

/** A loaded `mq` stub. */
export interface MqConfig {
  engine: 'embedded' | 'ibm-mq' | 'external';
  queueManager: string;
  /** All of them, the dead-letter queue included. */
  queues: string[];
  /** An external queue manager has one only if the manifest names it. */
  deadLetterQueue?: string;
  definitions: QueueDefinition[];
  /** For a queue that has none of its own, such as a temporary one. */
  limits: QueueLimits;
  maxStorageBytes: number;
  port: number | 'auto';
  restPort: number | 'auto';
  user?: string;
  password?: string;
  adminUser?: string;
  adminPassword?: string;
  allowAnonymous: boolean;
  tls?: TlsPlan;
  image?: string;
  acceptLicense: boolean;
  /** The user's own script. */
  mqsc?: string;
  external?: ExternalEndpoints;
}

/** What the embedded engine's worker is told. */
export interface EngineConfig
  extends Pick<MqConfig, 'queueManager' | 'definitions' | 'limits' | 'maxStorageBytes' | 'allowAnonymous'> {
  deadLetterQueue: string;
  accounts: Credentials[];
}

/** What the worker beside a real queue manager is told. */
export interface CompanionConfig extends Pick<MqConfig, 'queueManager' | 'queues'> {
  /** Whether we started the queue manager. It is then waited for, where any other must answer at once. */
  ours: boolean;
}

export const DEFAULT_DEAD_LETTER_QUEUE = 'DEV.DEAD.LETTER.QUEUE';
export const APP_USER = 'app';
export const ADMIN_USER = 'admin';
