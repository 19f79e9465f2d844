import { createHash, createHmac } from 'node:crypto';
import type { EnvironmentRecord } from './record.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

/** Up to 64 letters and digits, which need no escaping anywhere. */
export function deriveSecret(environmentSecret: string, labels: string[], length: number): string {
  const bytes = createHmac('sha512', environmentSecret).update(JSON.stringify(labels)).digest();
  return Array.from(bytes.subarray(0, length), (byte) => ALPHABET[byte % ALPHABET.length]).join('');
}

/** Opens the control API of every worker in the environment. */
export function controlToken({ secret }: EnvironmentRecord): string {
  return deriveSecret(secret, ['control'], 40);
}

export function fingerprintOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}
