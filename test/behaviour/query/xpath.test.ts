import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileXPath } from '../../../src/behaviour/query/xpath.js';

const PLAIN = '<a><or n="2">1</or><div n="3"><b-c>4</b-c><or>5</or></div><b-c>a or b</b-c></a>';
const PREFIXED = PLAIN.replace(/<(\/?)/g, '<$1p:').replace('>', ' xmlns:p="urn:p">');

const step = fc.constantFrom(
  'a',
  'or',
  'div',
  'b-c',
  '*',
  '.',
  'child::or',
  'ancestor::div',
  'text()',
  '@n',
  'or[1]',
);
const path = fc.array(step, { minLength: 1, maxLength: 2 }).map((steps) => `//${steps.join('/')}`);
const expression = fc.oneof(
  path,
  fc
    .tuple(path, fc.constantFrom(' or ', ' div ', ' * ', '|', ' = ', ' - '), path)
    .map((parts) => parts.join('')),
  step.map((each) => `count(//*[${each} and (or or . = 'a or b' or 2 * div > 1)])`),
);

it('finds the same with bare names, whether or not the document has prefixes', () => {
  fc.assert(
    fc.property(expression, (written) => {
      const { all } = compileXPath(written);
      expect(all(PREFIXED)).toEqual(all(PLAIN));
    }),
  );
});

it('gives nodes in the order of the document', () => {
  expect(compileXPath('//b-c | //@n | //or').all(PLAIN)).toEqual(['1', '2', '3', '4', '5', 'a or b']);
});
