import { setImmediate as turn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { mapAtMost, oneAtATime } from '../../src/base/concurrency.js';

async function turns(count) {
  for (let left = count; left > 0; left--) await turn();
}

it('maps a few at once, and keeps their order', async () => {
  let running = 0;
  let most = 0;
  const doubled = await mapAtMost(2, [5, 1, 3, 1], async (item) => {
    most = Math.max(most, ++running);
    await turns(item);
    running--;
    return item * 2;
  });
  expect([doubled, most]).toEqual([[10, 2, 6, 2], 2]);
});

it('fails only once the rest has ended', async () => {
  const ended = [];
  const mapping = mapAtMost(2, [0, 3], async (item) => {
    if (item === 0) throw new Error('first');
    await turns(item);
    ended.push(item);
  });
  await expect(mapping).rejects.toThrow('first');
  expect(ended).toEqual([3]);
});

it('runs work in turn, also after a failure', async () => {
  const inTurn = oneAtATime();
  const order = [];
  const failing = inTurn(async () => {
    await turns(3);
    order.push('first');
    throw new Error('first');
  });
  const next = inTurn(async () => order.push('second'));
  await expect(failing).rejects.toThrow('first');
  await next;
  expect(order).toEqual(['first', 'second']);
});
