// Files as people save and type them. Each form gives the clean file's result, or a message that names the cause.
import { describe, expect, it } from 'vitest';
import { MAX_TEXT_BYTES } from '../../src/base/text.js';
import { dedent, folderWith } from '../support/folder.js';
import { load, problemsOf } from '../support/manifest.js';

const CLEAN = {
  'stubs.yml': dedent(`
    stubs:
      storage: { kind: s3, buckets: [inbox] }
      feed:
        kind: s3-stream
        to: storage
        kbSize: 64
        perMinute: \${RATE:-1}
        gzip: true
      people:
        kind: http
        delay: 1500ms
        fault: { rate: 0.05, status: 503 }
        mocks:
          - mocks.yml
          - response: { generate: { example: example.json } }
          - response: { generate: { jsonSchema: schema.json } }
          - response: { body: "Zoë and \${WHO:-nobody}" }
  `),
  '.env': 'RATE=600\nWHO=José\n',
  'mocks.yml': dedent(`
    - request:
        method: POST
        path: /orders
      response:
        body: "één\\ntwo"
  `),
  'example.json': '{\n  "naïve": "http://example.com",\n  "age": 36\n}\n',
  'schema.json': '{\n  "type": "object",\n  "properties": { "city": { "enum": ["Köln"] } }\n}\n',
};

/** A mock's `definition` is what the admin API shows of it, as it was written. */
async function resultWith(files) {
  const { stubs } = await load('', { folder: folderWith({ ...CLEAN, ...files }) });
  const configs = stubs.map(({ config }) => config);
  return JSON.stringify(configs, (key, value) => (key === 'definition' ? undefined : value));
}

const problemsWith = async (files) => (await problemsOf('', { files: { ...CLEAN, ...files } })).join('\n');

function edited(file, from, to) {
  const text = CLEAN[file].replace(from, () => to);
  expect(text).not.toBe(CLEAN[file]);
  return { [file]: text };
}

const clean = await resultWith({});

it('reads every one of the files', () => {
  for (const part of ['Zoë and José', '600', 'één', 'naïve', 'Köln']) expect(clean).toContain(part);
});

describe.each(Object.entries(CLEAN))('%s', (file, text) => {
  it.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['UTF-16 and CRLF, as from PowerShell', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['big-endian UTF-16 and no mark', Buffer.from(text, 'utf16le').swap16()],
    ['CR alone', text.replaceAll('\n', '\r')],
    ['blank lines and trailing white space', `\n${text.replaceAll('\n', ' \t\n\n')}`],
    ['no last line end', text.trimEnd()],
  ])('is the same with %s', async (_form, saved) => {
    expect(await resultWith({ [file]: saved })).toBe(clean);
  });

  it.each([
    ['a Windows code page', Buffer.from(text, 'latin1'), /Line \d+ is not UTF-8 or UTF-16/],
    ['more than 16 MiB', Buffer.alloc(MAX_TEXT_BYTES + 1, '#'), /larger than the limit of 16 MiB/],
  ])('is refused by name with %s', async (_form, saved, cause) => {
    const problems = await problemsWith({ [file]: saved });
    expect(problems).toMatch(cause);
    expect(problems).toContain(file);
  });
});

it.each([
  ['stubs.yml', '64', '64KB'],
  ['stubs.yml', '64', '"64"'],
  ['stubs.yml', '1500ms', '1.5s'],
  ['stubs.yml', '1500ms', '1.5 Seconds'],
  ['stubs.yml', '0.05', '5 %'],
  ['stubs.yml', 'true', 'Yes'],
  ['stubs.yml', ' http', '\tHTTP'],
  ['.env', 'RATE=600', 'export RATE = "600" # a minute'],
  ['.env', 'RATE', 'SET RATE'],
  ['.env', 'RATE', '$env:RATE'],
  ['mocks.yml', 'POST', 'post'],
  ['example.json', /^ +/gm, '\t'],
  ['example.json', '"age": 36', '// in years\n"age": /* about */ 36,'],
  ['schema.json', '{', '// Orders\n{'],
])('reads %s the same with %j as %j', async (file, from, to) => {
  expect(await resultWith(edited(file, from, to))).toBe(clean);
});

it.each([
  ['stubs.yml', '    kind: http', '\tkind: http', 'stubs.yml:10:1: YAML does not allow tabs'],
  ['stubs.yml', '    kind: http', '\u00a0\u00a0kind: http', 'An invisible character, U+00A0'],
  ['stubs.yml', 'kind: http', 'kind:\u00a0http', 'stubs.yml:10:5: An invisible character, U+00A0'],
  ['stubs.yml', 'kind: http', 'kind: http\u200b', 'stubs.yml:10:11: An invisible character, U+200B'],
  ['stubs.yml', 'kind: http', 'kind:http', 'Put a space after a colon'],
  ['stubs.yml', 'kind: http', 'Kind: http', 'Did you mean "kind"?'],
  ['stubs.yml', 'kbSize', 'KBSIZE', 'Did you mean "kbSize"?'],
  ['stubs.yml', '1500ms', '1,5s', 'Expected a duration with its unit'],
  ['stubs.yml', 'mocks.yml', '.\\mocks.yml', 'Write "/" between folders'],
  ['stubs.yml', 'mocks.yml', 'Mocks.YML', 'did you mean mocks.yml?'],
  ['stubs.yml', /^/, 'include: stubs.yml\n', 'the includes form a loop'],
  ['mocks.yml', /^/, '```yaml\n', 'mocks.yml:1:1: This is a Markdown fence'],
  ['mocks.yml', '/orders', '“/orders”', 'mocks.yml:3:11: These are typographic quotes'],
  ['example.json', '"age"', '“age”', 'example.json:3:3: These are typographic quotes'],
  ['example.json', /.*/s, '', 'example.json is empty'],
  ['schema.json', 'object', 'Object', 'Did you mean "object"?'],
])('names the cause in %s with %j as %j', async (file, from, to, cause) => {
  expect(await problemsWith(edited(file, from, to))).toContain(cause);
});

const chain = (first, links, wrap) =>
  [
    `a0: &a0 ${first}`,
    ...Array.from({ length: links }, (_, n) => `a${n + 1}: &a${n + 1} ${wrap(`*a${n}`)}`),
  ].join('\n');
const ninefold = (alias) => `[${`${alias},`.repeat(9)}]`;

it.each([
  ['aliases that multiply', chain('x', 12, ninefold), 'limit of 500,000 values'],
  ['aliases of a long text', chain('x'.repeat(100_000), 4, ninefold), 'limit of 64 MiB of text'],
  ['aliases that nest', chain('x', 90, (alias) => '['.repeat(90) + alias + ']'.repeat(90)), 'limit of 100'],
  ['millions of values', `[${'1,'.repeat(8_000_000)}]`, 'mocks.yml:1:1000000: With its aliases'],
  ['millions of levels', '['.repeat(16_000_000), 'mocks.yml:1:102: Values are nested deeper'],
])('refuses %s', async (_bomb, text, limit) => {
  expect(await problemsWith({ 'mocks.yml': text })).toContain(limit);
});
