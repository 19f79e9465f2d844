import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../../../../src/behaviour/random.js';
import { compileContent, formatOf } from '../../../../src/stubs/s3/stream/content.js';
import { partsOf } from '../../../../src/stubs/s3/stream/parts.js';
import { load, problemsOf } from '../../../support/manifest.js';
import { sha256 } from './support.js';

const manifest = (keys) => ({
  stubs: { storage: { kind: 's3', buckets: ['feed'] }, feed: { kind: 's3-stream', to: 'storage', ...keys } },
});
const configOf = async (keys) => (await load(manifest(keys))).stubs[1].config;
const objectOf = async (keys, size) =>
  buffer((await compileContent(await configOf(keys)))(size, createRandom(1)));
const generate = { example: { name: 'Ada', age: 36 } };

describe('random content', () => {
  test.each([1, 3, 65_535, 65_536, 65_537, 200_001])('is exactly %d bytes long', async (size) => {
    for (const content of ['characters', 'bytes'])
      expect(await objectOf({ content }, size)).toHaveLength(size);
  });

  test('uses all 36 characters equally', async () => {
    const counts = new Map();
    for (const byte of await objectOf({}, 720_000)) counts.set(byte, (counts.get(byte) ?? 0) + 1);
    expect(String.fromCharCode(...[...counts.keys()].sort((a, b) => a - b))).toBe(
      '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ',
    );
    expect([...counts.values()].filter((count) => Math.abs(count / 20_000 - 1) > 0.03)).toEqual([]);
  });

  test('as bytes, does not compress', async () => {
    expect(gzipSync(await objectOf({ content: 'bytes' }, 300_000)).length).toBeGreaterThan(300_000);
  });

  test('stays the same for a seed from one release to the next', async () => {
    expect(sha256(await objectOf({}, 100_000)).slice(0, 16)).toBe('166c717163c13714');
    expect(sha256(await objectOf({ content: 'bytes' }, 100_000)).slice(0, 16)).toBe('510be85db99f55e9');
  });
});

describe('records', () => {
  test('JSON Lines fill the size with whole records', async () => {
    const text = (await objectOf({ generate }, 200_000)).toString();
    expect(text.length).toSatisfy((length) => length > 199_900 && length <= 200_000);
    const shapes = text
      .split('\n')
      .slice(0, -1)
      .map((line) => Object.keys(JSON.parse(line)).join());
    expect(new Set(shapes)).toEqual(new Set(['name,age']));
    expect(text.at(-1)).toBe('\n');
  });

  test('CSV has a header, quotes what needs it, and holds at least one record', async () => {
    const values = { 'a,b': 'say "hi"\n', nested: { list: [1] }, nothing: null, price: 1.5, ok: true };
    const properties = Object.fromEntries(
      Object.entries(values).map(([key, value]) => [key, { const: value }]),
    );
    const jsonSchema = { type: 'object', properties, required: Object.keys(values) };
    expect((await objectOf({ content: 'csv', generate: { jsonSchema } }, 1)).toString()).toBe(
      '"a,b",nested,nothing,price,ok\n"say ""hi""\n","{""list"":[1]}",,1.5,true\n',
    );
  });

  test('objects that are made side by side are the same as those made alone', async () => {
    const make = await compileContent(await configOf({ generate }));
    const [ours, other] = [1, 2].map((seed) => make(200_000, createRandom(seed)));
    const chunks = [];
    for (const chunk of ours) chunks.push(chunk) && other.next();
    expect(sha256(Buffer.concat(chunks))).toBe(sha256(await objectOf({ generate }, 200_000)));
  });

  test('gzip holds the same records, and shows in the key and the type', async () => {
    const keys = { content: 'csv', generate };
    expect(gunzipSync(await objectOf({ ...keys, gzip: true }, 5000))).toEqual(await objectOf(keys, 5000));
    expect(formatOf(await configOf({ ...keys, gzip: true }))).toEqual({
      extension: '.csv.gz',
      contentType: 'application/gzip',
    });
  });

  test.each([
    [{ content: 'csv' }, 'generate: Missing. "content: csv" needs an example or a schema of its records.'],
    [{ content: 'bytes', generate }, 'This makes records. Set "content" to jsonl or csv, or remove it.'],
    [
      { generate: { ...generate, max: 5 } },
      '"kbSize" sets how many records an object holds. Remove this key.',
    ],
    [
      { content: 'csv', generate: { jsonSchema: { type: 'string' } } },
      'CSV needs records that are objects with keys.',
    ],
  ])('refuses %j', async (keys, message) => {
    expect(await problemsOf(manifest(keys))).toEqual([expect.stringContaining(message)]);
  });
});

test('parts are full but for the last, whatever the chunks and the size that was expected', async () => {
  const anyChunks = fc.array(fc.uint8Array({ minLength: 1, maxLength: 30 }), { minLength: 1, maxLength: 6 });
  const size = fc.integer({ min: 1, max: 40 });
  await fc.assert(
    fc.asyncProperty(anyChunks, size, size, async (chunks, expected, partBytes) => {
      const parts = [];
      for await (const { bytes, last } of partsOf(
        chunks.map((chunk) => Buffer.from(chunk)),
        expected,
        partBytes,
      )) {
        parts.push([bytes.toString('hex'), last]);
      }
      const wanted = Buffer.concat(chunks)
        .toString('hex')
        .match(new RegExp(`.{1,${partBytes * 2}}`, 'g'));
      expect(parts).toEqual(wanted.map((hex, index) => [hex, index === wanted.length - 1]));
    }),
  );
});
