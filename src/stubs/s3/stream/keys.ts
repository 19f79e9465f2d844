import { StubctlError } from '../../../base/errors.js';
import { type Random, randomUuid } from '../../../behaviour/random.js';
import { MAX_KEY_BYTES } from '../names.js';

export type MakeKey = (index: number, random: Random) => string;

/** What a `key` template sees. Times are in UTC, and padded so that keys sort by them. */
export function keyData(index: number, extension: string, random: Random, now = new Date()) {
  const [Year, Month, Day, Hour, Minute, Second] = now.toISOString().split(/\D/);
  const time = { Date: `${Year}-${Month}-${Day}`, Year, Month, Day, Hour, Minute, Second };
  return { Uuid: randomUuid(random), Index: index, Extension: extension, ...time };
}

function checked(key: string): string {
  const bytes = Buffer.byteLength(key);
  if (bytes > 0 && bytes <= MAX_KEY_BYTES) return key;
  throw new StubctlError(`The template gave a key of ${bytes} bytes, and S3 takes 1 to ${MAX_KEY_BYTES}.`);
}

export async function compileKeys(template: string | undefined, extension: string): Promise<MakeKey> {
  if (template === undefined) return (_index, random) => randomUuid(random) + extension;
  const { compileTemplate } = await import('../../../behaviour/template/compile.js');
  let current: Random;
  const render = compileTemplate(template, { random: () => current() });
  return (index, random) => {
    current = random;
    return checked(render(keyData(index, extension, random)));
  };
}
