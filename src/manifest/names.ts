import { basename } from 'node:path';
import { UsageError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';

export const MAX_NAME_LENGTH = 40;

/** A name is part of host, container and file names. */
export const NAME = new RegExp(`^[A-Za-z0-9][\\w-]{0,${MAX_NAME_LENGTH - 1}}$`);

export const NAME_RULE = `Use up to ${MAX_NAME_LENGTH} letters, digits, "-" and "_", starting with a letter or digit.`;

/** `variableName('mq', 'amqpUrl')` is `STUB_MQ_AMQP_URL`. */
export function variableName(stub: string, field: string): string {
  return `STUB_${stub}_${field.replace(/[A-Z]/g, '_$&')}`.replaceAll('-', '_').toUpperCase();
}

export function nameFromFolder(folder: string): string {
  const words = basename(folder).normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  const name = words.replace(/[^\w-]+/g, '-').replace(/^[-_]+|-+$/g, '');
  return name.slice(0, MAX_NAME_LENGTH) || 'default';
}

export function checkStubNames(names: readonly string[], known: readonly string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`There is no stub named "${unknown}". ${suggest(unknown, known)}`);
}
