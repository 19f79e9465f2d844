import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readJson } from '../../../src/behaviour/query/json.js';
import { createRandom } from '../../../src/behaviour/random.js';
import { compileTemplate, TemplateError } from '../../../src/behaviour/template/compile.js';
import { template } from '../../../src/behaviour/template/template-schema.js';
import { CASES, DATA } from './go-cases.js';
import { templates } from './templates.js';

const render = (text, data = DATA, options = {}) => compileTemplate(text, options)(data);

it.each(CASES)('renders as Go does: %s', (text, expected) => {
  expect(render(text)).toBe(expected);
});

describe('beyond Go', () => {
  it.each([
    ['{{ .case-name.my-var -}} !', { 'case-name': { 'my-var': 1 } }, '1!'],
    ['{{ .tags.1 }} {{ .none.deeper }} {{ upper .age }} {{ eq .age 36 }}', DATA, 'b <no value> 36 true'],
    ['{{ 2000000.0 }} {{ printf "%d %.1f" .age 2 }} {{ slice "hello" 1 3 }}', DATA, '2000000 36 2.0 el'],
    ['{{ xmlEscape . }}', `<a b="'">&\r\0é`, '&lt;a b=&quot;&apos;&quot;&gt;&amp;&#13;\uFFFDé'],
    ['{{ trunc 1 . }} {{ trunc -2 . }} {{ substr 1 3 . }} {{ abbrev 4 . }}', '😀a😀b', '😀 😀b a😀 😀a😀b'],
    ['{{ abbrev 4 . }}', '😀abcd', '😀...'],
    ['{{ jsonEscape . }}', 'a"\\\n', 'a\\"\\\\\\n'],
    [
      '{{ xpath "//b" . }} {{ xpath "count(//b)" . }} {{ xpathAll "//b" . }}',
      '<a><b>1</b><b>2</b></a>',
      '1 2 [1 2]',
    ],
    ['{{ jsonPath "$.a[1]" . }} {{ jsonPath "$.a[?@ > 1]" . }}', '{"a":[1,2.50]}', '2.50 [2.50]'],
    ['{{ jsonPath "$.user.city" . }} {{ jsonPath "$.no" . | default "-" }}', DATA, 'London -'],
    ['{{ dateInZone "15:04" . "Asia/Kolkata" }}', '2024-01-01T00:00:00Z', '05:30'],
  ])('%s', (text, data, expected) => {
    expect(render(text, data)).toBe(expected);
  });

  it('gives numbers back as they were written', () => {
    const data = readJson('{"id": 12345678901234567890, "total": 0.00}');
    expect(render('{{ .id }} {{ .total }} {{ toJson . }} {{ printf "%d" .id }} {{ not .total }}', data)).toBe(
      '12345678901234567890 0.00 {"id":12345678901234567890,"total":0.00} 12345678901234567890 true',
    );
  });

  it('draws from the given random numbers', () => {
    const text =
      '{{ uuidv4 }} {{ randInt 5 7 }} {{ randAlpha 3 }}{{ randNumeric 3 }} {{ randItem .tags }} {{ shuffle "xy" }}';
    const seeded = (seed) => render(text, DATA, { random: createRandom(seed) });
    expect(seeded(1)).toMatch(/^[\da-f-]{36} [56] [A-Za-z]{3}\d{3} [ab] (xy|yx)$/);
    expect(seeded(1)).toBe(seeded(1));
    expect(seeded(1)).not.toBe(seeded(2));
  });

  it("calls the caller's functions, ahead of its own", () => {
    const functions = { upper: (text) => `${text}!`, sum: (a, b) => a + b };
    expect(render('{{ upper "a" }} {{ 1 | sum 2 }}', {}, { functions })).toBe('a! 3');
  });
});

describe('data', () => {
  class Request {
    get Path() {
      return '/a';
    }
    get hidden() {
      return 'secret';
    }
    get Headers() {
      return Object.assign(new Map([['X', ['1', '2']]]), { Get: (name) => `got ${name}` });
    }
  }

  it('may have getters, methods and Maps', () => {
    const text =
      '{{ .Path }} {{ .Headers.Get "X" }} {{ "Y" | .Headers.Get }} {{ index .Headers "X" 1 }} {{ toJson . }}';
    expect(render(text, new Request())).toBe('/a got X got Y 2 {"Headers":{"X":["1","2"]},"Path":"/a"}');
  });

  it.each([
    '.constructor',
    '.__proto__',
    '.hidden',
    '.Headers.clear',
    'index . "constructor"',
    '(list).length',
  ])('is all that a template reaches: %s', (path) => {
    expect(render(`{{ ${path} }}`, new Request())).toBe('<no value>');
  });

  it('keeps __proto__ an ordinary key', () => {
    const text = '{{ merge (set (dict) "__proto__" (dict "a" 1)) (fromJson .) | toJson }}';
    expect(render(text, '{"__proto__": {"b": 2.0}}')).toBe('{"__proto__":{"a":1,"b":2.0}}');
    expect({}.b).toBeUndefined();
  });

  it('is not changed for the next rendering through jsonPath', () => {
    const run = compileTemplate('{{ $a := jsonPath "$.a" . }}{{ set $a "n" (add1 $a.n) }}');
    expect([run('{"a":{"n":1}}'), run('{"a":{"n":1}}')]).toEqual(['map[n:2]', 'map[n:2]']);
  });
});

describe('errors', () => {
  it.each([
    ['a\n {{ .a', '2, column 2: This {{ is not closed. Add }}.'],
    ['{{ .a }', '1, column 7: An action ends with two braces. Add a }.'],
    ['{{{ .a }}}', '1, column 3: A { stands right before {{. Put a space between them.'],
    ['{{ .a[0] }}', '1, column 6: Brackets do not index here. Write: index .list 0.'],
    ['{{ "a }}', '1, column 4: This text is not closed. Add a ".'],
    ["{{ 'ab' }}", '1, column 4: Single quotes hold one character. Put text in "double quotes".'],
    ['{{ "\\d" }}', '1, column 4: \\d is not an escape. Double the backslash, or use `backquotes`.'],
    ['{{ uper .a }}', '1, column 4: There is no function "uper". Did you mean "upper"?'],
    [
      '{{ Request.Path }}',
      '1, column 4: There is no function "Request". A field starts with a dot, as in .Request.',
    ],
    ['{{ .a | upper 1 }}', '1, column 9: upper: It takes 1 argument, not 2.'],
    ['{{ if .a }}', '1, column 1: This {{ if }} has no {{ end }}. Add one.'],
    ['{{ end }}', '1, column 1: This {{ end }} belongs to nothing. Remove it.'],
    ['{{ break }}', '1, column 1: {{ break }} must stand inside a {{ range }}.'],
    [
      '{{ with $a := 1 }}{{ end }}{{ $a }}',
      '1, column 31: $a is not declared here. Declare it with {{ $a := ... }}.',
    ],
    ['{{ template "a" }}', '1, column 1: No template "a" is defined. There are none.'],
    [
      '{{ regexMatch "(" . }}',
      '1, column 4: regexMatch: This is not a valid regular expression: missing closing ).',
    ],
    [`{{ ${'('.repeat(200)} }}`, '1, column 104: Parentheses can nest 100 deep at most.'],
    ['{{ if 1 }}'.repeat(200), '1, column 1001: Blocks can nest 100 deep at most.'],
    [`{{ if 0 }}${'{{ else if 0 }}'.repeat(200)}`, '1, column 1496: Blocks can nest 100 deep at most.'],
    [`{{ 1${' | not'.repeat(20_000)} }}`, '1, column 1: This action is too long. Split it.'],
  ])('are found before it runs: %#', (text, message) => {
    expect(template.safeParse(text).error.issues).toMatchObject([{ message: `Template line ${message}` }]);
  });

  it.each(['env', 'expandenv', 'getHostByName'])('include that there is no %s', (name) => {
    expect(() => compileTemplate(`{{ ${name} "HOME" }}`)).toThrow(`There is no function "${name}".`);
  });

  it.each([
    ['\n\n  {{ div 1 0 }}', 'line 3, column 6: div: Cannot divide by zero.'],
    ['{{ .name.first }}', 'column 9: .first: It is asked of text, which has no fields.'],
    ['{{ index .tags 2 }}', 'index: There is no item 2 in a list of 2.'],
    [
      '{{ eq .age "36" }}',
      'eq: Cannot compare a number with text. Convert one with int, float64 or toString.',
    ],
    ['{{ range .name }}{{ end }}', 'range needs a list, a map or a whole number.'],
    ['{{ xpath "//a" .name }}', 'xpath: The text is not XML: '],
    ['{{ fail "No stock." }}', 'fail: No stock.'],
  ])('name the place when it runs: %j', (text, message) => {
    expect(() => render(text)).toThrow(message);
  });

  it.each([
    ['{{ range 99999999999 }}{{ end }}', 'ran past its limit'],
    ['{{ $a := repeat 999999 "a" }}{{ range 99999 }}{{ $_ := sha256sum $a }}{{ end }}', 'ran past its limit'],
    ['{{ define "a" }}{{ template "a" }}{{ end }}{{ template "a" }}', 'call each other 100 deep at most'],
    ['{{ range 99 }}{{ repeat 999999 "a" }}{{ end }}', 'longer than the limit of 16 MiB'],
    ['{{ repeat 99999999999 "a" }}', 'longer than the limit of 16 MiB'],
    ['{{ printf "%999999999d" 1 }}', 'longer than the limit of 16 MiB'],
    ['{{ $a := repeat 9999 "a" }}{{ range 14 }}{{ $a = list $a $a }}{{ end }}{{ $a }}', 'limit of 16 MiB'],
    ['{{ until 99999999999 }}', 'longer than the limit of 1,000,000 items'],
    ['{{ $a := dict }}{{ set $a "a" $a }}', 'nested too deeply'],
  ])('stop a runaway: %s', (text, message) => {
    expect(() => render(text)).toThrow(message);
  });
});

describe('any text', () => {
  const outcome = (text) => {
    try {
      return render(text);
    } catch (error) {
      return error;
    }
  };

  it('renders, or fails with a TemplateError inside the text', () => {
    const words =
      '{{ }} {{- -}} ( ) | := = , . $ $a .name " ` \' /* */ if else end range with define template 1 - len nil';
    const scraps = fc.array(fc.constantFrom(' ', '\n', ...words.split(' ')), { maxLength: 14 });
    const damaged = fc
      .tuple(templates, fc.nat(80), scraps)
      .map(([text, at, extra]) => text.slice(0, at) + extra.join(''));
    fc.assert(
      fc.property(damaged, (text) => {
        const result = outcome(text);
        if (typeof result === 'string') return;
        expect(result).toBeInstanceOf(TemplateError);
        expect(result.column).toBeLessThanOrEqual(text.split('\n')[result.line - 1].length);
      }),
    );
  });

  it('comes back from a quoted literal', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => {
        expect(render(`{{ ${render('{{ quote . }}', text)} }}`)).toBe(text);
      }),
    );
  });

  it('comes back as a time from the layout that wrote it', () => {
    const layouts = fc.constantFrom(
      '2006-01-02T15:04:05Z07:00',
      'Monday, _2 January 2006 3:04:05pm -0700',
      '2006.002 150405 -07:00',
    );
    const zones = fc.constantFrom('UTC', 'Asia/Kolkata', 'America/St_Johns');
    const run = compileTemplate('{{ dateInZone .layout .seconds .zone | mustToDate .layout | unixEpoch }}');
    fc.assert(
      fc.property(fc.record({ layout: layouts, zone: zones, seconds: fc.nat() }), (data) => {
        expect(run(data)).toBe(String(data.seconds));
      }),
    );
  });
});
