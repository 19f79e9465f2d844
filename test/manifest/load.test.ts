import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { folderWith } from '../support/folder.js';
import { kinds } from '../support/kinds.js';
import { load, problemsOf } from '../support/manifest.js';

const problems = (text, options = {}) => problemsOf(text, { kinds, ...options });
const configs = async (text, options = {}) =>
  Object.fromEntries(
    (await load(text, { kinds, ...options })).stubs.map(({ name, config }) => [name, config]),
  );

describe('problems', () => {
  it('are all reported at once, each with its place, path and fix', async () => {
    expect(
      await problems(`
        verison: 1
        stubs:
          a:
            kind: script
            prot: 1
            port: 80000
            retry: { tims: 2, pause: 5 }
          b: { kind: clint }
          c: { kind: client, to: aa, size: 0 }
          d: { kind: client }
          e: { kind: script, file: absent.txt }
      `),
    ).toEqual([
      'stubs.yml:1:1: verison: Unknown key. Did you mean "version"?',
      'stubs.yml:5:5: stubs.a.prot: Unknown key. Did you mean "port"?',
      'stubs.yml:6:11: stubs.a.port: Expected a port from 1 to 65535, or auto, not 80000.',
      'stubs.yml:7:5: stubs.a.retry.times: Missing. Expected a whole number of 1 or more.',
      'stubs.yml:7:14: stubs.a.retry.tims: Unknown key. Did you mean "times"?',
      'stubs.yml:7:30: stubs.a.retry.pause: Expected a duration with its unit, such as 250ms, 1.5s or 2h, not 5.',
      'stubs.yml:8:14: stubs.b.kind: Unknown kind "clint". Did you mean "client"?',
      'stubs.yml:9:26: stubs.c.to: There is no stub named "aa". Choose from: a, e.',
      'stubs.yml:9:36: stubs.c.size: Expected a whole number of 1 or more, not 0.',
      'stubs.yml:10:3: stubs.d.to: Missing. Expected text.',
      'stubs.yml:11:28: stubs.e.file: Cannot read absent.txt. It does not exist. Check the path.',
    ]);
  });

  it('include cycles, doubled ports, references of the wrong kind and names that clash', async () => {
    expect(
      await problems(`
        stubs:
          a: { kind: script, port: 9000, dependsOn: [b] }
          b: { kind: script, port: "9000", dependsOn: a }
          c-d: { kind: client, to: c_d }
          c_d: { kind: client, to: a }
          e.f: { kind: script }
      `),
    ).toEqual([
      'stubs.yml:3:28: stubs.b.port: Port 9000 is also stubs.a.port. Choose another, or auto.',
      'stubs.yml:3:47: stubs.b.dependsOn: These stubs wait for each other: a -> b -> a. Remove one of the links.',
      'stubs.yml:4:28: stubs.c-d.to: "c_d" is of kind client, not script. Choose from: a, b, e.f.',
      'stubs.yml:5:3: stubs.c_d: "c-d" has the variables STUB_C_D_* too. Rename one of them.',
      'stubs.yml:6:3: stubs.e.f: This cannot name a stub. Use up to 40 letters, digits, "-" and "_", starting with a letter or digit.',
    ]);
  });

  it.each([
    [
      '# nothing\n',
      'stubs.yml:1:1: A manifest is a map with a "stubs" key. "stubctl init" writes one to start from.',
    ],
    ['stubs:\n\ta: 1', 'stubs.yml:2:1: YAML does not allow tabs for indentation. Indent with spaces.'],
    ['stubs: {}\nstubs: {}', 'stubs.yml:2:1: The key "stubs" stands twice in this map. Remove one.'],
    [
      'stubs: {}',
      'stubs.yml:1:8: stubs: Expected a map of at least one stub. "stubctl init" writes an example.',
    ],
    ['stubs: { a: {{ x }} }', 'stubs.yml:1:14: A key must be text. Quote a value that starts with "{{".'],
    [
      'runtime: locl\nstubs: { a: { kind: script } }',
      'stubs.yml:1:10: runtime: Unknown runtime "locl". Did you mean "local"?',
    ],
  ])('explain %j', async (text, expected) => {
    expect(await problems(text)).toEqual([expected]);
  });
});

describe('variables', () => {
  const manifest =
    'stubs: { a: { kind: script, code: "${A} ${B} ${C} ${D:-d} $$ $x", port: "${PORT:-auto}" } }';

  it('come from -e, then the environment, then .env', async () => {
    vi.stubEnv('A', 'process');
    vi.stubEnv('B', 'process');
    const files = { '.env': 'A=file\r\nB=file\r\nexport C="file"\r\nPORT=8080\r\n' };
    const { a } = await configs(manifest, { files, variables: ['A=flag=1'] });
    vi.unstubAllEnvs();
    expect(a).toMatchObject({ code: 'flag=1 process file d $ $x', port: 8080 });
  });

  it('cannot change the structure', async () => {
    const value = 'x, port: 1 }\n${A}';
    const { a } = await configs('stubs:\n  a:\n    kind: script\n    code: ${V}', {
      variables: [`V=${value}`],
    });
    expect(a).toMatchObject({ code: value, port: 'auto' });
  });

  it('are one problem when unset, whatever the key wanted', async () => {
    const text = 'stubs: { a: { kind: script, port: "${WEB_PROT}" } }';
    expect(await problems(text, { variables: ['WEB_PORT=1'] })).toEqual([
      'stubs.yml:1:35: stubs.a.port: The variable WEB_PROT is not set. Did you mean "WEB_PORT"? Pass -e WEB_PROT=value, put it in .env, or give a default: ${WEB_PROT:-value}.',
    ]);
  });
});

describe('includes', () => {
  it('merge under the file that names them, with paths relative to their own file', async () => {
    const files = {
      'parts/a.yml': 'stubs: { a: { kind: script, code: base, port: 1, file: note.txt } }',
      'parts/note.txt': 'hello',
    };
    const { a } = await configs('include: parts/a.yml\nstubs: { a: { port: 2 } }', { files });
    expect(a).toMatchObject({
      code: 'base',
      port: 2,
      file: expect.stringMatching(/^files\/\w{16}\/note.txt$/),
    });
  });

  it('report a problem in the file that has it', async () => {
    const files = { 'a.yml': 'stubs:\n  a: { kind: script, cod: x }' };
    expect(await problems('include: [a.yml]', { files })).toEqual([
      'a.yml:2:22: stubs.a.cod: Unknown key. Did you mean "code"?',
    ]);
  });

  it('refuse a missing file, and a loop, also through a link', async () => {
    expect(await problems('include: no.yml')).toEqual([
      'stubs.yml:1:10: include: Cannot read no.yml. It does not exist. Check the path.',
    ]);
    const folder = folderWith({ 'stubs.yml': 'include: a.yml', 'a.yml': 'include: link.yml' });
    symlinkSync('stubs.yml', join(folder, 'link.yml'));
    await expect(load('', { folder, kinds })).rejects.toThrow(
      'a.yml:1:10: include: link.yml is already being read',
    );
  });
});

describe('values', () => {
  it('follow anchors and merge keys', async () => {
    const { a, b } = await configs(`
      x-base: &base { kind: script, code: shared, once: true }
      stubs:
        a: *base
        b: { once: no, <<: *base }
    `);
    expect([a.once, b.once, b.code]).toEqual([true, false, 'shared']);
  });

  it('stay as written where text is wanted, and an empty one counts as none', async () => {
    const { a } = await configs(
      'stubs: { a: { kind: Script, code: 007, port:, labels: { v: 1.10, t: true } } }',
    );
    expect(a).toMatchObject({ code: '007', port: 'auto', labels: { v: '1.10', t: 'true' } });
  });

  const text = 'stubs:\n  a:\n    kind: script\n    code: |\n      é\n      ü\n';
  it.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', Buffer.from(text, 'utf16le').swap16()],
  ])('are the same in a file with %s', async (_form, bytes) => {
    expect((await configs('', { files: { 'stubs.yml': bytes } })).a.code).toBe('é\nü\n');
  });

  it('are not guessed from a legacy code page', async () => {
    expect(await problems('', { files: { 'stubs.yml': Buffer.from(text, 'latin1') } })).toEqual([
      'stubs.yml:5: Cannot read this file. Line 5 is not UTF-8 or UTF-16. Save the file as UTF-8.',
    ]);
  });
});

describe('the command line', () => {
  const manifest = 'stubs: { c: { kind: client, to: a }, a: { kind: script }, b: { kind: script } }';
  const size = (value) => [{ flag: '--size', key: 'size', value }];

  it('chooses the named stubs and what they depend on, which come first', async () => {
    const { stubs, chosen } = await load(manifest, { kinds, stubs: ['c'] });
    expect(stubs.map(({ name }) => name)).toEqual(['a', 'c', 'b']);
    expect([...chosen]).toEqual(['c', 'a']);
  });

  it('sets keys', async () => {
    const settings = ['a.retry.times=3', 'b.labels={ x: y }', 'b.code={{ .X }}'];
    expect(await configs(manifest, { settings, keyFlags: size('5') })).toMatchObject({
      a: { retry: { times: 3 } },
      b: { labels: { x: 'y' }, code: '{{ .X }}' },
      c: { size: 5 },
    });
  });

  it.each([
    [{ stubs: ['cc'] }, 'There is no stub named "cc". Choose from: c, a, b.'],
    [{ settings: ['a=1'] }, '--set takes STUB.KEY=VALUE, not "a=1".'],
    [{ settings: ['a.prot=1'] }, '--set: stubs.a.prot: Unknown key. Did you mean "port"?'],
    [{ keyFlags: size('abc') }, '--size: stubs.c.size: Expected a whole number of 1 or more, not "abc".'],
    [{ stubs: ['b'], keyFlags: size('1') }, '--size fits none of these stubs: b.'],
    [{ name: '../x' }, '--name: "../x" cannot name an environment.'],
  ])('refuses %j', async (request, message) => {
    const error = await load(manifest, { kinds, ...request }).catch((thrown) => thrown);
    expect(error).toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
  });

  it.each([
    ['', {}, { runtime: 'local' }],
    ['host: ssh://a', {}, { runtime: 'docker', host: 'ssh://a' }],
    ['host: ssh://a', { runtime: 'local' }, { runtime: 'local', host: undefined }],
    ['runtime: local', { host: 'ssh://b' }, { runtime: 'docker', host: 'ssh://b' }],
    ['name: mine', { name: 'theirs' }, { name: 'theirs' }],
  ])('beats the manifest: %j with %j', async (line, flags, target) => {
    expect((await load(`${line}\n${manifest}`, { kinds, ...flags })).target).toMatchObject(target);
  });
});
