import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { parseDocument } from '../../src/manifest/document.js';
import { interpolateText } from '../../src/manifest/interpolate.js';
import { NAME, nameFromFolder } from '../../src/manifest/names.js';
import { parseSetting } from '../../src/manifest/overrides.js';
import { ProblemsError } from '../../src/manifest/problems.js';
import { jsonText, plainValue } from '../../src/manifest/tree.js';

const parse = (text) => parseDocument(text, { origin: 'x.yml', folder: '.' });
const asJson = (value) => JSON.parse(JSON.stringify(value));

describe('documents', () => {
  it('give back any value, written as JSON or as YAML', () => {
    fc.assert(
      fc.property(fc.jsonValue(), (value) => {
        expect(JSON.parse(jsonText(parse(JSON.stringify(value, null, '\t'))))).toEqual(asJson(value));
        expect(asJson(plainValue(parse(stringify(value, { defaultKeyType: 'QUOTE_DOUBLE' }))))).toEqual(
          asJson(value),
        );
      }),
    );
  });

  it('parse, or fail with a position, whatever the text', () => {
    const pieces = fc.constantFrom(
      'a',
      ': ',
      '\n',
      ' ',
      '- ',
      '{',
      '}',
      '[',
      ']',
      '&x ',
      '*x',
      '<<',
      '"',
      ',',
      '? ',
      '!!',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 20 }), (parts) => {
        try {
          expect(parse(parts.join('')).position.line).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(ProblemsError);
          expect(error.message).toMatch(/^x\.yml:\d+:\d+: /);
        }
      }),
      { numRuns: 2000 },
    );
  });

  it('keep numbers as written', () => {
    expect(jsonText(parse('[12345678901234567890, 0.00, 0x10]'))).toBe('[12345678901234567890,0.00,16]');
  });

  it('refuse an alias bomb, an alias to itself and endless nesting', () => {
    const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`);
    expect(() => parse(['a0: &a0 x', ...levels].join('\n'))).toThrow('passes the limit of 500,000 values');
    expect(() => parse('a: &a [*a]')).toThrow('No anchor "&a" ends before this alias');
    expect(() => parse('['.repeat(200) + ']'.repeat(200))).toThrow('nested deeper than the limit of 100');
    expect(() => parse('['.repeat(50_000) + ']'.repeat(50_000))).toThrow(
      'nested deeper than the limit of 100',
    );
  });
});

describe('interpolation', () => {
  const dollars = fc.string({ unit: fc.constantFrom('$', '{', '}', 'A', ':-', ' ') });

  it('gives back any text whose dollars are doubled, and puts any value in unchanged', () => {
    fc.assert(
      fc.property(dollars, dollars, (text, value) => {
        const written = `${text.split('$').join('$$')}\${A}`;
        expect(interpolateText(written, new Map([['A', value]]), expect.unreachable)).toBe(text + value);
      }),
    );
  });
});

it('reads a setting as its path and its whole value', () => {
  const keys = fc.array(fc.stringMatching(/^[a-z][\w-]{0,8}$/), { minLength: 1 });
  fc.assert(
    fc.property(keys, fc.string(), (path, text) => {
      const { path: read, value } = parseSetting(`${path.join('.')}=v${text}`, '--set', '');
      expect([read, plainValue(value)]).toEqual([path, `v${text}`]);
    }),
  );
});

it('makes a valid name from any folder', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 60 }), (folder) => NAME.test(nameFromFolder(folder))),
  );
  expect(nameFromFolder('/home/me/Größe Tests (2)')).toBe('gro-e-tests-2');
});
