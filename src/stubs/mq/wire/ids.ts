import { hash, randomBytes } from 'node:crypto';

const ID_BYTES = 24;
const HEX_DIGITS = ID_BYTES * 2;
const HEX_ID = /^(?:ID:)?([0-9a-fA-F]{48})$/;

/** An id as an application wrote it. All but a string are in hex, a ulong in 16 digits. */
interface WrittenId {
  type: 'string' | 'binary' | 'uuid' | 'ulong';
  value: string;
}

/** A message id or a correlation id. Two are the same when their `hex` is. Copy it whole to correlate a reply. */
export interface MqId {
  /** IBM's 24 bytes, in lower case. */
  hex: string;
  /** Kept so that its writer gets back the same type and value. */
  written?: WrittenId;
}

/** IBM's `MQMI_NONE` and `MQCI_NONE`. */
export const NO_ID = '0'.repeat(HEX_DIGITS);

// IBM cuts a long id short. That would make all ids of one Qpid JMS connection equal, so we take a digest.
function fitted(bytes: Buffer): string {
  if (bytes.length <= ID_BYTES) return bytes.toString('hex').padEnd(HEX_DIGITS, '0');
  return hash('sha256', bytes).slice(0, HEX_DIGITS);
}

export function idFromBytes(bytes: Buffer): MqId {
  return { hex: fitted(bytes) };
}

/** From 48 hex digits, with or without `ID:`. */
export function idFromHex(text: string): MqId | undefined {
  const hex = HEX_ID.exec(text)?.[1];
  return hex === undefined ? undefined : { hex: hex.toLowerCase() };
}

/** From any text of an application's. */
export function idFromText(value: string): MqId {
  return { hex: idFromHex(value)?.hex ?? fitted(Buffer.from(value)), written: { type: 'string', value } };
}

export function idFromWritten(written: WrittenId): MqId {
  if (written.type === 'string') return idFromText(written.value);
  return { hex: fitted(Buffer.from(written.value, 'hex')), written };
}

export function idBytes({ hex }: MqId): Buffer {
  return Buffer.from(hex, 'hex');
}

/** For people and templates: as its writer would print it, or else 48 hex digits. */
export function idText({ hex, written }: MqId): string {
  if (!written) return hex;
  if (written.type === 'ulong') return BigInt(`0x${written.value}`).toString();
  if (written.type === 'uuid') return written.value.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return written.value;
}

const prefix = Buffer.concat([Buffer.from('AMQ '), randomBytes(12)]).toString('hex');
let issued = 0;

/** Begins with "AMQ ", as a queue manager's own do. */
export function newId(): MqId {
  return { hex: prefix + (++issued).toString(16).padStart(HEX_DIGITS - prefix.length, '0') };
}
