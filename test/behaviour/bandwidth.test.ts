import fc from 'fast-check';
import { expect, it } from 'vitest';
import { throttled } from '../../src/behaviour/bandwidth.js';
import { bandwidth } from '../../src/behaviour/bandwidth-schema.js';

it('gives the same bytes, in slices that never come early', async () => {
  const chunks = [Buffer.alloc(120, 'a'), Buffer.alloc(30, 'b')];
  const startedAt = performance.now();
  const slices = [];
  for await (const slice of throttled(chunks, 1000)) {
    slices.push(slice);
    // A byte takes a millisecond. A timer can fire a millisecond or two before the finer clock says.
    expect(performance.now() - startedAt + 5).toBeGreaterThan(Buffer.concat(slices).length);
  }
  expect(slices.map(({ length }) => length)).toEqual([50, 50, 20, 30]);
  expect(Buffer.concat(slices)).toEqual(Buffer.concat(chunks));
});

it('reads a size, with or without /s', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom('KB', 'KB/s', ' KiB/s'), (amount, unit) => {
      expect(bandwidth.parse(`${amount}${unit}`)).toBe(amount * 1024);
    }),
  );
});

it.each(['0', '10Mbps', '1MB/min'])('refuses %s', (typed) => {
  expect(bandwidth.safeParse(typed).error.issues[0].message).toBe(
    `Expected bytes a second, such as 64KB/s or 1.5MB/s, not "${typed}".`,
  );
});
