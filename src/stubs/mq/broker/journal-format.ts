// A first line with the version, then batches. A batch is one write, and counts only when it is whole:
//   4 bytes: its length after these 8    4 bytes: a checksum    a line of JSON: the entries    the puts' bytes
import { hash } from 'node:crypto';
import { StubctlError } from '../../../base/errors.js';

const FORMAT = 1;
const PREFIX_BYTES = 8;

export const FIRST_LINE = Buffer.from(`stubctl mq journal ${FORMAT}\n`);

/** What a message's own bytes do not say. */
export interface PutEntry {
  put: number;
  queue: string;
  id: string;
  putAt: number;
  expiresAt?: number;
  backouts: number;
  encoded: Buffer;
}

export type Entry = PutEntry | { gone: number } | { backedOut: number; backouts: number };

/** Gives fewer bytes at the end of the file. */
type ReadBytes = (position: number, length: number) => Buffer;

const checksum = (bytes: Buffer) => hash('sha256', bytes, 'buffer').readUInt32BE();

export function encodeBatch(entries: Entry[]): Buffer {
  const listed = entries.map((entry) =>
    'put' in entry ? { ...entry, encoded: entry.encoded.length } : entry,
  );
  const messages = entries.flatMap((entry) => ('put' in entry ? [entry.encoded] : []));
  const line = Buffer.from(`${JSON.stringify(listed)}\n`);
  const batch = Buffer.concat([Buffer.alloc(PREFIX_BYTES), line, ...messages]);
  batch.writeUInt32BE(batch.length - PREFIX_BYTES, 0);
  batch.writeUInt32BE(checksum(batch.subarray(PREFIX_BYTES)), 4);
  return batch;
}

function decodeBatch(content: Buffer): Entry[] {
  let position = content.indexOf('\n') + 1;
  return JSON.parse(content.toString('utf8', 0, position), (key, value) => {
    if (key !== 'encoded') return value;
    position += value;
    return Buffer.from(content.subarray(position - value, position));
  });
}

function checkVersion(read: ReadBytes, path: string): void {
  const format = Number(/^stubctl mq journal (\d+)\n/.exec(read(0, 64).toString())?.[1]);
  if (format === FORMAT) return;
  const fault =
    format > FORMAT ? 'was written by a newer stubctl. Upgrade' : 'is not a journal. Move it away';
  throw new StubctlError(`${path} ${fault}, or drop its messages with "stubctl down --volumes".`);
}

/** Hands over every whole batch. Says whether it stopped at damage, rather than at an end that a kill cut short. */
export function readJournal(
  read: ReadBytes,
  path: string,
  apply: (entry: Entry) => void,
): { damaged: boolean } {
  checkVersion(read, path);
  for (let position = FIRST_LINE.length; ; ) {
    const prefix = read(position, PREFIX_BYTES);
    if (prefix.length < PREFIX_BYTES) return { damaged: false };
    const length = prefix.readUInt32BE(0);
    const content = read(position + PREFIX_BYTES, length);
    if (content.length < length) return { damaged: false };
    if (checksum(content) !== prefix.readUInt32BE(4)) return { damaged: true };
    for (const entry of decodeBatch(content)) apply(entry);
    position += PREFIX_BYTES + length;
  }
}
