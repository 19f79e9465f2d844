import { MAX_TEXT_BYTES } from '../../base/text.js';
import { firstJsonIn } from '../json.js';
import type { Result } from '../plugin.js';

/** `textAndJson('body', bytes)` is `{ body, bodyjson }`. The second is null where the text is no JSON. */
export function textAndJson(name: string, content: Uint8Array | string): Result {
  const text = typeof content === 'string' ? content : Buffer.from(content).toString();
  return { [name]: text, [`${name}json`]: firstJsonIn(text) ?? null };
}

export function checkSize(bytes: number): void {
  if (bytes > MAX_TEXT_BYTES) throw new Error('More came than the limit of 16 MiB.');
}

export async function readAll(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of stream) {
    bytes += chunk.length;
    checkSize(bytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export const COMMAND_RESULTS = ['code', 'systemout', 'systemoutjson', 'systemerr', 'systemerrjson'];

export function commandResult(code: number, stdout: Buffer | string, stderr: Buffer | string): Result {
  const trimmed = (output: Buffer | string) => output.toString().replace(/(?<![\r\n])[\r\n]+$/, '');
  return { code, ...textAndJson('systemout', trimmed(stdout)), ...textAndJson('systemerr', trimmed(stderr)) };
}
