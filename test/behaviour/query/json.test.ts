import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readJson, writeJson } from '../../../src/behaviour/query/json.js';

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/),
    fc.constantFrom('null', 'true', '":1.0"', '"\\",0.00"', '0.00', '-0', '7'),
    fc.array(tie('json'), { maxLength: 3 }).map((items) => `[${items}]`),
    fc.tuple(tie('json'), tie('json')).map(([a, b]) => `{"__proto__":${a},"isLosslessNumber":${b}}`),
  ),
}));

it('gives any JSON back as it was written', () => {
  fc.assert(fc.property(json, (text) => void expect(writeJson(readJson(text))).toBe(text)));
});

it('takes the last of two equal keys, as JSON.parse does', () => {
  expect(writeJson(readJson('{ "a": 1.0,\n "a": 2.0 }'))).toBe('{"a":2.0}');
});
