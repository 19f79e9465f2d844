import type { StoredObject } from '../store/records.js';
import { notImplemented, S3Error } from './errors.js';
import { unquoted } from './reply.js';
import type { Headers } from './request.js';

function matches(list: string, { etag }: StoredObject): boolean {
  return list.split(',').some((item) => ['*', etag].includes(unquoted(item.replace('W/', ''))));
}

/** Undefined for a date that is absent or malformed, which HTTP says to ignore. */
function changedSince(date: string | undefined, { modifiedMs }: StoredObject): boolean | undefined {
  const sinceMs = Date.parse(date ?? '');
  return Number.isNaN(sinceMs) ? undefined : modifiedMs - (modifiedMs % 1000) > sinceMs;
}

export const preconditionFailed = (condition: string) =>
  new S3Error('PreconditionFailed', { Condition: condition });

/**
 * Throws where `If-Match` or `If-Unmodified-Since` fails, and is false where the client's copy is current.
 * An entity tag outranks the date beside it.
 */
export function isWanted(object: StoredObject, headers: Headers, prefix = ''): boolean {
  const match = headers[`${prefix}if-match`];
  const noneMatch = headers[`${prefix}if-none-match`];
  if (match !== undefined && !matches(match, object)) throw preconditionFailed(`${prefix}If-Match`);
  if (match === undefined && changedSince(headers[`${prefix}if-unmodified-since`], object))
    throw preconditionFailed(`${prefix}If-Unmodified-Since`);
  if (noneMatch !== undefined) return !matches(noneMatch, object);
  return changedSince(headers[`${prefix}if-modified-since`], object) ?? true;
}

export function checkMatch(key: string, current: StoredObject | undefined, match: string | undefined): void {
  if (match === undefined) return;
  if (!current) throw new S3Error('NoSuchKey', { Key: key });
  if (!matches(match, current)) throw preconditionFailed('If-Match');
}

export function checkWrite(key: string, current: StoredObject | undefined, headers: Headers): void {
  checkMatch(key, current, headers['if-match']);
  const noneMatch = headers['if-none-match'];
  if (noneMatch === undefined) return;
  if (unquoted(noneMatch) !== '*')
    throw notImplemented('If-None-Match on a write with any value but *, nor does S3');
  if (current) throw preconditionFailed('If-None-Match');
}
