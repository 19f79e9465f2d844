import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Backlog } from '../../../src/stubs/mq/broker/backlog.js';
import { Journal } from '../../../src/stubs/mq/broker/journal.js';
import { encodeBatch, FIRST_LINE, readJournal } from '../../../src/stubs/mq/broker/journal-format.js';
import { correlationKey, EVERYTHING, StoredMessage } from '../../../src/stubs/mq/broker/stored.js';
import { idFromText } from '../../../src/stubs/mq/wire/ids.js';
import { folderWith } from '../../support/folder.js';

test('a backlog and its index keep the order of a sorted list', () => {
  const step = fc.record({ priority: fc.nat(9), id: fc.constantFrom('a', 'b'), remove: fc.option(fc.nat()) });
  fc.assert(
    fc.property(fc.array(step, { size: 'medium' }), (steps) => {
      const backlog = new Backlog();
      const list = [];
      for (const [sequence, { priority, id, remove }] of steps.entries()) {
        list.push(new StoredMessage(sequence, Buffer.alloc(0), { priority, correlationId: idFromText(id) }));
        backlog.add(list.at(-1));
        if (remove % 2) backlog.remove(...list.splice(remove % list.length, 1));
      }
      const walk = (selector, rank = -1) => {
        const next = backlog.first(selector, rank);
        return next ? [next.sequence, ...walk(selector, next.rank)] : [];
      };
      const sequences = (messages) => messages.map(({ sequence }) => sequence);
      list.sort((a, b) => b.priority - a.priority);
      expect(walk(EVERYTHING)).toEqual(sequences(list));
      expect(walk({ ...EVERYTHING, key: correlationKey(idFromText('a')) })).toEqual(
        sequences(list.filter(({ correlationId }) => correlationId.written.value === 'a')),
      );
    }),
  );
});

describe('the journal', () => {
  const put = (sequence, encoded = Buffer.from('\n')) => ({
    put: sequence,
    queue: 'Q',
    id: '',
    putAt: 0,
    backouts: 0,
    encoded,
  });
  const newPath = () => join(folderWith(), 'journal');

  test('cut off anywhere, it gives the whole batches before the cut', () => {
    const entry = fc.oneof(
      fc.record({ gone: fc.nat() }, { noNullPrototype: true }),
      fc.uint8Array().map((bytes) => put(1, Buffer.from(bytes))),
    );
    fc.assert(
      fc.property(fc.array(fc.array(entry), { maxLength: 4 }), fc.nat(), (batches, cut) => {
        const encoded = batches.map(encodeBatch);
        const kept = cut % (Buffer.concat(encoded).length + 1);
        const file = Buffer.concat([FIRST_LINE, ...encoded], FIRST_LINE.length + kept);
        const read = [];
        const result = readJournal(
          (at, length) => file.subarray(at, at + length),
          'file',
          (found) => read.push(found),
        );
        const whole = batches.filter((_, index) => Buffer.concat(encoded.slice(0, index + 1)).length <= kept);
        expect([result.damaged, read]).toEqual([false, whole.flat()]);
      }),
    );
  });

  test('it shrinks to what is still on a queue', () => {
    const path = newPath();
    const journal = new Journal(path);
    journal.add(put(0));
    journal.add({ backedOut: 0, backouts: 3 });
    for (let sequence = 1; sequence <= 20; sequence++) {
      journal.add(put(sequence, Buffer.alloc(1024 ** 2)));
      journal.add({ gone: sequence });
      journal.flush();
    }
    expect(statSync(path).size).toBeLessThan(5 * 1024 ** 2);
    expect([...new Journal(path).live.values()]).toEqual([{ ...put(0), backouts: 3 }]);
  });

  test('damage keeps what came before it, and a copy of the rest', () => {
    const path = newPath();
    const damaged = Buffer.concat([FIRST_LINE, encodeBatch([put(1)]), encodeBatch([put(2)]).fill(0, 20, 21)]);
    writeFileSync(path, damaged);
    const journal = new Journal(path);
    expect([...journal.live.keys()]).toEqual([1]);
    expect(readFileSync(journal.damagedCopy)).toEqual(damaged);
  });

  test('a newer format is refused and left alone', () => {
    const path = newPath();
    writeFileSync(path, 'stubctl mq journal 2\n');
    expect(() => new Journal(path)).toThrow(
      `${path} was written by a newer stubctl. Upgrade, or drop its messages with "stubctl down --volumes".`,
    );
    expect(readFileSync(path, 'utf8')).toBe('stubctl mq journal 2\n');
  });
});
