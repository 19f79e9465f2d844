import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Intents } from '../../../../src/stubs/s3/stream/intents.js';
import { Ledger } from '../../../../src/stubs/s3/stream/ledger.js';
import { readLedger } from '../../../../src/stubs/s3/stream/ledger-format.js';
import { hasExpired } from '../../../../src/stubs/s3/stream/retention.js';
import { folderWith } from '../../../support/folder.js';

const TIME = '2026-01-01T00:00:00.000Z';
const object = (key, size = 10) => ({ key, size, sha256: 'ab', time: TIME, bucket: 'b', id: `run-${key}` });

async function keysOf(...chunks) {
  const keys = [];
  for await (const batch of readLedger(chunks, 'The ledger')) keys.push(...batch.map(({ key }) => key));
  return keys;
}

test('format 1 is a header and a line for each object', () => {
  const folder = folderWith();
  new Ledger(folder).append(object('a'));
  expect(readFileSync(join(folder, 'ledger.jsonl'), 'utf8')).toBe(
    `{"format":1}\n{"key":"a","size":10,"sha256":"ab","time":"${TIME}","bucket":"b","id":"run-a","totalObjects":1,"totalBytes":10}\n`,
  );
});

test('cut off at any byte, it keeps its whole lines and takes more, and reads alike in any chunks', async () => {
  const folder = folderWith();
  const path = join(folder, 'ledger.jsonl');
  const append = (keys) => {
    const ledger = new Ledger(folder);
    for (const key of keys) ledger.append(object(key));
    ledger.close();
    return ledger.totals;
  };
  const anyKeys = fc.array(fc.string({ unit: 'binary' }), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(anyKeys, fc.nat(900), fc.nat(900), async (keys, cut, split) => {
      writeFileSync(path, '');
      append(keys);
      const torn = readFileSync(path).subarray(0, cut);
      const whole = keys.slice(0, Math.max(0, torn.filter((byte) => byte === 10).length - 1));
      expect(await keysOf(torn.subarray(0, split), torn.subarray(split))).toEqual(whole);
      writeFileSync(path, torn);
      expect(append(['next']).objects).toBe(whole.length + 1);
      expect(await keysOf(readFileSync(path))).toEqual([...whole, 'next']);
    }),
  );
});

test('a long ledger is opened by its end', () => {
  const folder = folderWith();
  const ledger = new Ledger(folder);
  for (let index = 0; index < 2000; index++) ledger.append(object(`é${index}`));
  expect(new Ledger(folder).totals).toEqual({ objects: 2000, bytes: 20_000 });
});

test('a newer or a damaged ledger is refused, and left as it is', async () => {
  const folder = folderWith({ 'ledger.jsonl': '{"format":2}\nmore' });
  expect(() => new Ledger(folder)).toThrow('has format 2. Upgrade stubctl to read it.');
  expect(readFileSync(join(folder, 'ledger.jsonl'), 'utf8')).toBe('{"format":2}\nmore');
  await expect(keysOf(Buffer.from('{"format":2}\n'))).rejects.toThrow('The ledger has format 2.');
  await expect(keysOf(Buffer.from('{"format":1}\nnull\n'))).rejects.toThrow(
    'The ledger is damaged. Start afresh with "stubctl down --volumes".',
  );
});

test('after a crash, an upload is in doubt unless the ledger has it or it never began', () => {
  const folder = folderWith();
  const ledger = new Ledger(folder);
  const intents = new Intents(folder, ledger);
  for (const key of ['unanswered', 'recorded']) intents.declare(object(key));
  ledger.append(object('recorded'));
  appendFileSync(join(folder, 'intents/2'), '');
  const recovered = new Intents(folder, new Ledger(folder));
  expect([...recovered.inDoubt.keys()]).toEqual(['run-unanswered']);

  for (const key of ['next', 'last']) recovered.declare(object(key));
  recovered.drop('run-next');
  expect([...new Intents(folder, new Ledger(folder)).inDoubt.keys()].sort()).toEqual([
    'run-last',
    'run-unanswered',
  ]);
  expect(readdirSync(join(folder, 'intents'))).toHaveLength(3);
});

test.each([
  [{ count: 2 }, [true, false, false]],
  [{ bytes: 20 }, [true, false, false]],
  [{ bytes: 19 }, [true, true, false]],
  [{ bytes: 5 }, [true, true, false]],
  [{ ageMs: 1500 }, [true, true, false]],
  [{ ageMs: 500, count: 9 }, [true, true, true]],
])('of three objects of 10 bytes, a second apart, %j expires %j', (retain, expected) => {
  const entries = [1, 2, 3].map((n) => ({
    size: 10,
    time: new Date(n * 1000).toISOString(),
    totalObjects: n,
    totalBytes: n * 10,
  }));
  expect(entries.map((entry) => hasExpired(entry, entries[2], retain, 4000))).toEqual(expected);
});
