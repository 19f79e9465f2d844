// The headers that IBM chains in front of a body. Each says how what follows it is encoded.
// The ibmmq package reads them only in this machine's byte order and in ASCII, which a mainframe's are not.
import { MqError, REASON } from '../../wire/reasons.js';
import { codePage, UTF_8 } from '../code-pages.js';

/** Data, with the three fields that describe it. */
export interface Layer {
  data: Buffer;
  format: string;
  ccsid: number;
  encoding: number;
}

export interface Headers {
  /** The XML of each folder of an RFH2. */
  folders?: string[];
  deadLetter?: { reason: number; queue: string };
}

/** `MQENC_NATIVE` on x86. */
export const LITTLE_ENDIAN = 546;

const RFH2 = { format: 'MQHRF2', length: 36, next: 12 };
const DLH = { format: 'MQDEAD', length: 172, next: 108 };
const NAME_LENGTH = 48;
const UNIX_APPLICATION = 6;

const malformed = (format: string) => new MqError(REASON.FORMAT_ERROR, `Its ${format} header is malformed.`);

function fieldsOf({ data, ccsid, encoding }: Layer) {
  const littleEndian = (encoding & 0xf) === 2;
  const number = (at: number) => (littleEndian ? data.readInt32LE(at) : data.readInt32BE(at));
  const text = (at: number, length: number) =>
    codePage(ccsid)
      .decode(data.subarray(at, at + length))
      .replaceAll('\0', ' ')
      .trim();
  /** A CCSID that is not positive means "as this header". */
  const next = (at: number, dataAt: number): Layer => ({
    data: data.subarray(dataAt),
    encoding: number(at),
    ccsid: number(at + 4) > 0 ? number(at + 4) : ccsid,
    format: text(at + 8, 8),
  });
  return { number, text, next, littleEndian };
}

function readRfh2(layer: Layer, folders: string[]): Layer {
  const { number, next, littleEndian } = fieldsOf(layer);
  const end = layer.data.length < RFH2.length ? 0 : number(8);
  if (end < RFH2.length || end > layer.data.length) throw malformed(RFH2.format);
  // The only other code pages that folders may be in are UTF-16's.
  const decoder = new TextDecoder(number(32) === UTF_8 ? 'utf-8' : littleEndian ? 'utf-16le' : 'utf-16be');
  for (let at = RFH2.length + 4; at <= end; at += number(at - 4) + 4) {
    const length = number(at - 4);
    if (length < 0 || at + length > end) throw malformed(RFH2.format);
    folders.push(
      decoder
        .decode(layer.data.subarray(at, at + length))
        .replaceAll('\0', ' ')
        .trim(),
    );
  }
  return next(RFH2.next, end);
}

/** Takes the headers off. Throws an `MqError` for one that is malformed. */
export function unwrap(outer: Layer): Headers & { body: Layer } {
  const headers: Headers = {};
  let layer = outer;
  while (layer.format === RFH2.format || layer.format === DLH.format) {
    if (layer.format === RFH2.format) {
      headers.folders ??= [];
      layer = readRfh2(layer, headers.folders);
    } else {
      if (layer.data.length < DLH.length) throw malformed(DLH.format);
      const { number, text, next } = fieldsOf(layer);
      headers.deadLetter ??= { reason: number(8), queue: text(12, NAME_LENGTH) };
      layer = next(DLH.next, DLH.length);
    }
  }
  return { ...headers, body: layer };
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return bytes;
}

const padded = (text: string, length: number) => Buffer.alloc(length, ' ').fill(text.padEnd(length));

const describing = ({ encoding, ccsid, format }: Layer) => [int32(encoding), int32(ccsid), padded(format, 8)];

function layerOf(format: string, parts: Buffer[]): Layer {
  return { data: Buffer.concat(parts), format, ccsid: UTF_8, encoding: LITTLE_ENDIAN };
}

export function withRfh2(inner: Layer, folders: string[]): Layer {
  const pairs = folders.flatMap((xml) => {
    const length = Math.ceil(Buffer.byteLength(xml) / 4) * 4;
    return [int32(length), padded(xml, length)];
  });
  const length = pairs.reduce((sum, part) => sum + part.length, RFH2.length);
  const fixed = [padded('RFH', 4), int32(2), int32(length), ...describing(inner), int32(0), int32(UTF_8)];
  return layerOf(RFH2.format, [...fixed, ...pairs, inner.data]);
}

export function withDeadLetterHeader(
  inner: Layer,
  { reason, queue, queueManager }: { reason: number; queue: string; queueManager: string },
): Layer {
  const dateAndTime = new Date().toISOString().replace(/\D/g, '');
  return layerOf(DLH.format, [
    ...[
      padded('DLH', 4),
      int32(1),
      int32(reason),
      padded(queue, NAME_LENGTH),
      padded(queueManager, NAME_LENGTH),
    ],
    ...[...describing(inner), int32(UNIX_APPLICATION), padded('stubctl', 28), padded(dateAndTime, 16)],
    inner.data,
  ]);
}
