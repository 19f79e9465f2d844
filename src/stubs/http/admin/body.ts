import { UsageError } from '../../../base/errors.js';
import { memberAt } from '../../../behaviour/query/json.js';
import { read } from '../reader/reader.js';
import type { Document } from '../reader/yaml.js';

export async function valueIn(body: Document): Promise<unknown> {
  return JSON.parse(await read('yamlAsJson', body));
}

export function textAt(value: unknown, key: string, fallback?: string): string {
  const found = memberAt(value, [key]) ?? fallback;
  if (typeof found === 'string' || typeof found === 'number') return String(found);
  throw new UsageError(`The body needs "${key}", as text.`);
}
