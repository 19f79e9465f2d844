import { invalidArgument, S3Error } from './errors.js';

/** `end` is not included. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Undefined means the whole object, which is also S3's answer to a malformed header or to several ranges. */
export function parseRange(header: string | undefined, size: number): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  if (start < size) return { start, end: first && last ? Math.min(size, Number(last) + 1) : size };
  const details = { RangeRequested: header, ActualObjectSize: size };
  throw new S3Error('InvalidRange', details, { 'Content-Range': `bytes */${size}` });
}

/** A part copy is strict where a read is lenient. */
export function parseCopyRange(header: string | undefined, size: number): ByteRange {
  if (header === undefined) return { start: 0, end: size };
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(header) ?? [];
  const refuse = (message: string) => invalidArgument('x-amz-copy-source-range', header, message);
  if (!(Number(first) <= Number(last))) throw refuse('The range must be of the form bytes=first-last.');
  if (Number(last) >= size) throw refuse(`Range specified is not valid for source object of size: ${size}`);
  return { start: Number(first), end: Number(last) + 1 };
}
