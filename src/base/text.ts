import { isUtf8 } from 'node:buffer';
import { existsSync, readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, sep } from 'node:path';
import { hasCode, messageOf, UsageError } from './errors.js';
import { formatBytes } from './units.js';

export const MAX_TEXT_BYTES = 16 * 1024 * 1024;

/** Bytes that are no text. The message is a sentence without the file's name, which the caller knows. */
export class UnreadableError extends UsageError {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (second !== undefined && third === 0 && fourth === 0)) {
    throw new UnreadableError('It is UTF-32 or not text. Save it as UTF-8.');
  }
  // Without a byte-order mark, UTF-16 shows as the zero byte of its first character.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page is refused, since it cannot be told which. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const decoded = new TextDecoder(encoding).decode(bytes);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return decoded;
  const line = decoded.slice(0, decoded.indexOf('\uFFFD')).split(/\r\n?|\n/).length;
  throw new UnreadableError(`Line ${line} is not UTF-8 or UTF-16. Save the file as UTF-8.`, line);
}

export function withUnixLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** A path that works on Windows or macOS may not work here. */
function pathAdvice(path: string): string {
  if (sep === '/' && path.includes('\\')) return 'Write "/" between folders, not a backslash.';
  const beside = existsSync(dirname(path)) ? readdirSync(dirname(path)) : [];
  const meant = beside.find((name) => name.toLowerCase() === basename(path).toLowerCase());
  return meant && meant !== basename(path)
    ? `Letter case matters: did you mean ${meant}?`
    : 'Check the path.';
}

export function explainFileError(error: unknown): string {
  if (hasCode(error, 'ENOTDIR')) return 'It does not exist. Check the path.';
  if (hasCode(error, 'ENOENT'))
    return `It does not exist. ${pathAdvice((error as NodeJS.ErrnoException).path ?? '')}`;
  if (hasCode(error, 'EISDIR')) return 'It is a folder. Name a file.';
  if (hasCode(error, 'EACCES', 'EPERM')) return 'Permission is denied. Make it readable.';
  return messageOf(error);
}

/** Reads at most `maxBytes`, so that a huge file or an endless device is refused at once. */
export async function readBytes(path: string, maxBytes = MAX_TEXT_BYTES): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    const file = await open(path);
    for await (const chunk of file.createReadStream({ end: maxBytes })) chunks.push(chunk);
  } catch (error) {
    throw new UnreadableError(explainFileError(error));
  }
  const content = Buffer.concat(chunks);
  if (content.length <= maxBytes) return content;
  throw new UnreadableError(`It is larger than the limit of ${formatBytes(maxBytes)}. Split or shorten it.`);
}

export async function readText(path: string, maxBytes = MAX_TEXT_BYTES): Promise<string> {
  return decodeText(await readBytes(path, maxBytes));
}
