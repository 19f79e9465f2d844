import { createRequire } from 'node:module';
import { join } from 'node:path';
import { hasCode } from '../../../../base/errors.js';
import { packageFile } from '../../../../base/package.js';
import type { Descriptor } from './descriptor.js';

export const IBMMQ_PACKAGE = 'ibmmq@2.1.9';

export const INSTALL_HINT =
  "The mqi transport needs the ibmmq package, which downloads IBM's client under IBM's licence. " +
  'Run "npm install ibmmq" in your project, or set "transport: rest".';

export type Handle = object;
type Structure = new () => object;
type Done<T> = (error: Error | null, value: T) => void;

/** What we use of the package. It is optional, so its own types may not be there to compile against. */
export interface Ibmmq
  extends Record<'MQCNO' | 'MQCD' | 'MQCSP' | 'MQSCO' | 'MQOD' | 'MQGMO' | 'MQPMO', Structure> {
  MQC: Record<string, number>;
  MQMD: new () => Descriptor;
  Connx(queueManager: string, options: object, done: Done<Handle>): void;
  OpenSync(connection: Handle, queue: object, options: number, done: Done<Handle>): void;
  GetSync(queue: Handle, descriptor: Descriptor, options: object, buffer: Buffer, done: Done<number>): void;
  Put1(
    connection: Handle,
    queue: object,
    descriptor: Descriptor,
    options: object,
    data: Buffer,
    done: Done<void>,
  ): void;
  Cmit(connection: Handle): void;
}

export const requireFrom = (folder = packageFile()) => createRequire(join(folder, 'package.json'));

/** Whether the package is installed in this folder or above it. It is not loaded. */
export function hasIbmmq(folder: string): boolean {
  try {
    return Boolean(requireFrom(folder).resolve('ibmmq'));
  } catch (error) {
    if (hasCode(error, 'MODULE_NOT_FOUND')) return false;
    throw error;
  }
}
