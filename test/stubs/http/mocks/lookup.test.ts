import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileConditions, compileParams } from '../../../../src/stubs/http/mocks/conditions.js';
import { Lookup } from '../../../../src/stubs/http/mocks/lookup.js';
import { parseRoute } from '../../../../src/stubs/http/mocks/route.js';
import { NO_BODY, Request } from '../../../../src/stubs/http/server/request.js';

const requestFor = (target, headerLines = '') => new Request('GET', target, headerLines, NO_BODY, '', 0);
const planOf = (parts) => ({ query: {}, headers: {}, ...parts });
const equalTo = (value) => ({ matcher: 'ShouldEqual', value });

function lookupOf(plans) {
  const lookup = new Lookup();
  const tests = plans.map(compileConditions);
  for (const [index, plan] of plans.entries()) lookup.add(index, plan);
  return { lookup, tests };
}

describe('routes', () => {
  const paramsOf = (route, path) => compileParams(planOf({ route }))(requestFor(path));

  test('give back whatever was put in their parameters', () => {
    const value = fc.string({ unit: 'grapheme', minLength: 1 });
    fc.assert(
      fc.property(value, value, value, (a, b, c) => {
        const [first, second, third] = [a, b, c].map(encodeURIComponent);
        expect(paramsOf('/x/{a}/v{b}:{c}.json', `/x/${first}/v${second}:${third}.json`)).toEqual({ a, b, c });
      }),
    );
  });

  test('take the rest of a path, and leave broken escapes alone', () => {
    expect(paramsOf('/files/{path...}', '/files/a/b%20c/%zz')).toEqual({ path: 'a/b c/%zz' });
  });

  test('are parsed or refused with a SyntaxError', () => {
    const text = fc.string({ unit: fc.constantFrom('/', '{', '}', 'a', 'b', '...', '?') });
    fc.assert(
      fc.property(text, (route) => {
        try {
          const { segments } = parseRoute(route);
          expect(segments.every(({ literals, names }) => literals.length === names.length + 1)).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(SyntaxError);
        }
      }),
    );
  });
});

describe('the index of mocks', () => {
  const pathOf = (segment) =>
    fc.array(segment, { minLength: 1, maxLength: 3 }).map((all) => `/${all.join('/')}`);
  const path = pathOf(fc.constantFrom('a', 'b', 'ab', ''));
  const route = fc
    .tuple(pathOf(fc.constantFrom('a', 'b', '{}', 'a{}')), fc.constantFrom('', '/{rest...}'))
    .map(([text, rest]) => text.replace(/\{\}/g, (_, at) => `{p${at}}`) + rest);
  const pattern = fc.tuple(path, fc.constantFrom('', '?', '*', '/?b', '|b', '{0}', '$'));
  const values = (name) =>
    fc.dictionary(fc.constantFrom(name), fc.array(fc.constantFrom('1', '2').map(equalTo), { maxLength: 2 }));
  const where = fc.oneof(
    fc.constant({}),
    route.map((text) => ({ route: text })),
    path.map((value) => ({ path: equalTo(value) })),
    path.map((value) => ({ path: { matcher: 'ShouldStartWith', value } })),
    pattern.map((parts) => ({ path: { matcher: 'ShouldMatch', value: `^${parts.join('')}` } })),
  );
  const plan = fc
    .tuple(where, values('q'), values('H'))
    .map(([at, query, headers]) => ({ ...at, query, headers }));

  test('finds the mock that trying every one would', () => {
    const query = fc.constantFrom('', '?q=1', '?q=2&q=1');
    const headers = fc.constantFrom('', 'h: 1\r\n', 'H: 1\r\nh: 2\r\n');
    fc.assert(
      fc.property(fc.array(plan, { maxLength: 8 }), path, query, headers, (plans, wanted, search, lines) => {
        const { lookup, tests } = lookupOf(plans);
        const request = requestFor(wanted + search, lines);
        const found = lookup.find(request, (index) => tests[index](request));
        expect(found ?? -1).toBe(tests.findLastIndex((matches) => matches(request)));
      }),
      { numRuns: 1000 },
    );
  });

  test.each([
    ['paths', (n) => ({ path: equalTo(`/m${n}`) }), '/m0'],
    ['routes', (n) => ({ route: `/{tenant}/m${n}/{id}` }), '/acme/m0/7'],
    ['anchored patterns', (n) => ({ path: { matcher: 'ShouldMatch', value: `^/m${n}/\\d+` } }), '/m0/7'],
    ['query values', (n) => ({ path: equalTo('/m'), query: { id: [equalTo(`${n}`)] } }), '/m?id=0'],
    ['header values', (n) => ({ headers: { Soapaction: [equalTo(`${n}`)] } }), '/'],
  ])('tries only one of a thousand %s', (_name, parts, target) => {
    const { lookup } = lookupOf(Array.from({ length: 1000 }, (_, n) => planOf(parts(n))));
    const tried = [];
    lookup.find(requestFor(target, 'SOAPAction: 0\r\n'), (index) => tried.push(index) < 0);
    expect(tried).toEqual([0]);
  });
});
