import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  formatBytes,
  formatDuration,
  parseBytes,
  parseDurationMs,
  parseNumber,
  parseShare,
} from '../../src/base/units.js';

const space = fc.constantFrom('', ' ');

it('adds up the parts of a duration', () => {
  const part = fc.tuple(
    fc.nat(999),
    space,
    fc.constantFrom(['ms', 1], ['s', 1000], ['M', 60_000], ['h', 3_600_000]),
  );
  fc.assert(
    fc.property(fc.array(part, { minLength: 1, maxLength: 4 }), (parts) => {
      const text = parts.map(([amount, gap, [unit]]) => `${amount}${gap}${unit}`).join('');
      expect(parseDurationMs(text)).toBe(parts.reduce((sum, [amount, , [, ms]]) => sum + amount * ms, 0));
    }),
  );
});

it('reads sizes in powers of 1,024, and shares with or without a percent sign', () => {
  const unit = fc.constantFrom(['', 0], ['B', 0], ['kb', 1], ['KiB', 1], ['M', 2], ['Mi', 2], ['GB', 3]);
  fc.assert(
    fc.property(
      fc.nat(9999),
      space,
      unit,
      (n, gap, [name, power]) => parseBytes(n + gap + name) === n * 1024 ** power,
    ),
  );
  fc.assert(
    fc.property(fc.nat(100), space, (n, gap) => parseShare(`${n}${gap}%`) === parseShare(String(n / 100))),
  );
});

it('never gives a number that is not finite', () => {
  const text = fc.string({ unit: fc.constantFrom(...'019.e-+ %smkb') });
  for (const parse of [parseBytes, parseDurationMs, parseNumber, parseShare]) {
    fc.assert(fc.property(text, (typed) => Number.isFinite(parse(typed) ?? 0)));
  }
});

it('refuses what could mean two things', () => {
  expect(['5', '', '1,5s', '-1s', '5 parsecs'].map(parseDurationMs)).toEqual(Array(5).fill(undefined));
  expect(['5', '101%', '%'].map(parseShare)).toEqual(Array(3).fill(undefined));
  expect(['1,000', '0x10', ''].map(parseNumber)).toEqual(Array(3).fill(undefined));
});

it('writes them in the largest unit that fits', () => {
  expect([0, 1536, 1024 ** 3].map(formatBytes)).toEqual(['0 B', '1.5 KiB', '1 GiB']);
  expect([250, 1500, 28_800_000].map(formatDuration)).toEqual(['250ms', '1.5s', '8h']);
});
