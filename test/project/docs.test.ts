import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../src/base/package.js';
import { launch } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { folderWith } from '../support/folder.js';
import { load } from '../support/manifest.js';

const read = (path) => readFileSync(packageFile(path), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(packageFile('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examples = readdirSync(packageFile('examples'))
  .map((name) => `examples/${name}`)
  .filter((folder) => existsSync(packageFile(folder, 'stubs.yml')));
const { commands } = JSON.parse(read('oclif.manifest.json'));
const fitsSchema = new Ajv({ strict: false, validateFormats: false }).compile(
  JSON.parse(read('stubs.schema.json')),
);

/** A manifest that names a container engine or an image is for Docker, whether or not it says so. */
const runtimeOf = (text) =>
  /^\s+(image:|engine: (minio|seaweedfs|ibm-mq))/m.test(text) && !/^runtime:/m.test(text)
    ? 'docker'
    : undefined;

async function expectValid(folder) {
  const text = readFileSync(join(folder, 'stubs.yml'), 'utf8');
  const variables = [...text.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => `${name}=example-value`);
  expect((await load('', { folder, variables, runtime: runtimeOf(text) })).stubs).not.toEqual([]);
  fitsSchema(parse(text, { merge: true }));
  expect(fitsSchema.errors).toBeNull();
}

it('has generated files that match the code', async () => {
  expect(
    await launch(process.execPath, [packageFile('scripts/generate.js'), '--check']).result,
  ).toMatchObject({ code: 0, stderr: '' });
});

it('has a JSON Schema that refuses an unknown key or kind', () => {
  expect(fitsSchema({ stubs: { a: { kind: 's3', bukets: [] } } })).toBe(false);
  expect(fitsSchema({ stubs: { a: { kind: 's4' } } })).toBe(false);
});

it.each(['.', ...examples])('%s/stubs.yml is valid', (folder) => expectValid(packageFile(folder)));

it('lists every page in the README', () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

describe.each(pages)('%s', (page) => {
  const manifests = codeBlocks(page, 'yaml').filter((block) => /^stubs:/m.test(block));
  it.each(manifests.map((text, index) => [index + 1, text]))(
    'manifest %i is valid',
    async (_number, text) => {
      const folder = folderWith({ 'stubs.yml': text });
      cpSync(packageFile('examples/files'), folder, { recursive: true });
      await expectValid(folder);
    },
  );

  it('names only commands, flags and files that exist', () => {
    const script = codeBlocks(page, 'sh').join('').replaceAll('\\\n', ' ');
    const wrong = [...script.matchAll(/(?<![\w/.-])stubctl ([a-z][^\n|#)>]*)/g)].flatMap(([line, rest]) => {
      const words = rest.split(' -- ')[0].split(/ +/);
      const command = commands[`${words[0]}:${words[1]}`] ?? commands[words[0]];
      const flags = words.flatMap((word) => /^--([\w-]+)/.exec(word)?.[1] ?? []);
      const isKnown = (flag) =>
        flag === 'help' || flag in command.flags || flag.replace(/^no-/, '') in command.flags;
      return command && flags.every(isKnown) ? [] : [line];
    });
    const links = [...read(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) => target);
    expect([...wrong, ...links.filter((target) => !existsSync(packageFile(dirname(page), target)))]).toEqual(
      [],
    );
  });
});

it("ships each bundled package's licence, also for one that is loaded on first use", () => {
  for (const name of ['rhea', 'ajv'])
    expect(read('dist/bundle/licences.txt')).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(read('dist/bin/licences.txt')).toMatch(/^zod \d.*\n\nMIT License/m);
});
