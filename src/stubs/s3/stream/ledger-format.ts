import { StubctlError } from '../../../base/errors.js';

/** In the stream's data: this header, then one line of JSON for each object, in the order of arrival. */
export const LEDGER_FILE = 'ledger.jsonl';
const FORMAT = 1;
export const LEDGER_HEADER = `${JSON.stringify({ format: FORMAT })}\n`;

export interface StoredObject {
  key: string;
  size: number;
  /** In hex. */
  sha256: string;
  /** When the store had it. */
  time: string;
  bucket: string;
  /** Unique to this upload, and also in the object's metadata. */
  id: string;
}

/** The running totals say how much lies between two entries, without reading those between. */
export interface LedgerEntry extends StoredObject {
  totalObjects: number;
  totalBytes: number;
}

function parseLine(line: string, where: string) {
  try {
    const value = JSON.parse(line);
    if (typeof value === 'object' && value !== null) return value;
    throw new TypeError('Expected an object.');
  } catch (cause) {
    throw new StubctlError(`${where} is damaged. Start afresh with "stubctl down --volumes".`, { cause });
  }
}

export function checkHeader(line: string, where: string): void {
  const { format } = parseLine(line, where);
  if (format !== FORMAT) throw new StubctlError(`${where} has format ${format}. Upgrade stubctl to read it.`);
}

export const parseEntry: (line: string, where: string) => LedgerEntry = parseLine;

/** The lines that are whole. What follows the last newline is still being written, or was cut off by a crash. */
export function wholeLines(bytes: Buffer): { lines: string[]; rest: Buffer } {
  const end = bytes.lastIndexOf('\n') + 1;
  return { lines: bytes.toString('utf8', 0, end).split('\n').slice(0, -1), rest: bytes.subarray(end) };
}

/** Reads a ledger of any length, a batch of entries at a time. */
export async function* readLedger(
  content: AsyncIterable<Buffer>,
  where: string,
): AsyncGenerator<LedgerEntry[]> {
  let carried: Buffer = Buffer.alloc(0);
  let header: string | undefined;
  for await (const chunk of content) {
    const { lines, rest } = wholeLines(Buffer.concat([carried, chunk]));
    carried = rest;
    if (header === undefined) {
      header = lines.shift();
      if (header !== undefined) checkHeader(header, where);
    }
    if (lines.length > 0) yield lines.map((line) => parseEntry(line, where));
  }
}
