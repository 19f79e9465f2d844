import { createRequire } from 'node:module';
import { once } from '../../../behaviour/query/packages.js';
import type { MqMessage } from '../wire/message.js';
import { MqError, REASON } from '../wire/reasons.js';

export const UTF_8 = 1208;

interface CodePage {
  decode(bytes: Buffer): string;
  /** A character that the code page lacks becomes its substitute, as in IBM's own conversion. */
  encode(text: string): Buffer;
}

type Tables = Record<number, { dec: string[]; enc: Record<string, number> }>;

// Loaded by its first use, in the way that behaviour/query/packages.ts explains.
const tables = once(
  (): Tables =>
    typeof require === 'function'
      ? require('codepage/dist/sbcs.full.js')
      : createRequire(import.meta.url)('codepage/dist/sbcs.full.js'),
);

function singleByte(table: number): CodePage {
  const page = once(() => tables()[table] ?? { dec: [], enc: {} });
  return {
    decode: (bytes) => Array.from(bytes, (byte) => page().dec[byte]).join(''),
    encode(text) {
      const { enc } = page();
      return Buffer.from(Array.from(text, (character) => enc[character] ?? enc['\x1a'] ?? 0));
    },
  };
}

const utf8: CodePage = { decode: (bytes) => bytes.toString(), encode: (text) => Buffer.from(text) };

const utf16: CodePage = {
  decode: (bytes) =>
    new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be').decode(bytes),
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
};

const SAME_NUMBER = [37, 437, 500, 850, 852, 858, 870, 1047, 1250, 1251, 1252];
const WITH_EURO = [1140, 1141, 1142, 1143, 1144, 1145, 1146, 1147, 1148, 1149];
const NATIONAL_EBCDIC = [273, 277, 278, 280, 284, 285, 297, 871];

/** By IBM's number. The package goes by Microsoft's. */
const CODE_PAGES = new Map<number, CodePage>([
  [UTF_8, utf8],
  [1200, utf16],
  [819, singleByte(28591)],
  [912, singleByte(28592)],
  [923, singleByte(28605)],
  [5348, singleByte(1252)],
  ...[...SAME_NUMBER, ...WITH_EURO].map((ccsid) => [ccsid, singleByte(ccsid)] as const),
  ...NATIONAL_EBCDIC.map((ccsid) => [ccsid, singleByte(20_000 + ccsid)] as const),
]);

export const CCSIDS = [...CODE_PAGES.keys()].sort((a, b) => a - b);

export function codePage(ccsid: number): CodePage {
  const page = CODE_PAGES.get(ccsid);
  if (!page) throw new MqError(REASON.SOURCE_CCSID_ERROR, `Text in CCSID ${ccsid} cannot be read.`);
  return page;
}

/** The body as text. Bytes are read in the message's own code page, unless another is given. */
export function textOf({ body, ccsid }: MqMessage, readAs = ccsid ?? UTF_8): string {
  return typeof body === 'string' ? body : codePage(readAs).decode(body);
}
