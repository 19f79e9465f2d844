import { compileRecord } from '../../../behaviour/generate/compile.js';
import { readJson, writeJson } from '../../../behaviour/query/json.js';
import type { Random } from '../../../behaviour/random.js';
import { CHUNK_BYTES } from '../../../behaviour/random-content.js';
import type { Records } from './config.js';
import { csvLine } from './csv.js';

function csvField(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : writeJson(value);
}

function csvRow(json: string, columns: string[]): string {
  const record = new Map(Object.entries(readJson(json) ?? {}));
  return csvLine(columns.map((column) => csvField(record.get(column))));
}

/** Gives objects of as many whole records as fit the size, and at least one. */
export function compileRecords(records: Records): (size: number, random: Random) => Generator<Buffer> {
  // Compiling can be slow, so the objects that are under way share one writer, and each lends it its own numbers.
  let current: Random = Math.random;
  const nextJson = compileRecord(records.plan, () => current());
  const header = records.type === 'csv' ? csvLine(records.columns) : '';
  const nextLine =
    records.type === 'csv' ? () => csvRow(nextJson(), records.columns) : () => `${nextJson()}\n`;

  return function* (size, random) {
    current = random;
    let text = header + nextLine();
    for (let left = size - Buffer.byteLength(text); ; ) {
      const line = nextLine();
      left -= Buffer.byteLength(line);
      if (left < 0) break;
      if (text.length >= CHUNK_BYTES) {
        yield Buffer.from(text);
        [text, current] = ['', random];
      }
      text += line;
    }
    yield Buffer.from(text);
  };
}
