import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { kinds } from '../../src/stubs/registry.js';

const architecture = readFileSync(packageFile('docs/architecture.md'), 'utf8');
const layers = [...architecture.matchAll(/^\| `(\w+)\/`(?:, `(\w+)\/`)? \|/gm)].flatMap(([, ...names]) =>
  names.filter(Boolean),
);
const sources = readdirSync(packageFile('src'), { recursive: true })
  .filter((path) => /\.tsx?$/.test(path) && path.includes(sep))
  .map((path) => ({ path, layer: path.split(sep)[0], text: readFileSync(packageFile('src', path), 'utf8') }));

it('imports only from the layers above, as the architecture lists them', () => {
  expect([...new Set(sources.map(({ layer }) => layer))].sort()).toEqual(layers.toSorted());
  const upward = sources.flatMap(({ path, layer, text }) =>
    [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)]
      .map(([, target]) => join(dirname(path), target))
      .filter((target) => layers.indexOf(target.split(sep)[0]) > layers.indexOf(layer))
      .map((target) => `${path} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

it('has runtimes that know no kind by name', () => {
  const names = new RegExp(`kind [!=]== '(${kinds.map(({ name }) => name).join('|')})'|stubs/\\w+/`);
  const generic = sources.filter(({ layer }) => layer === 'runtimes' || layer === 'environment');
  expect(generic.filter(({ text }) => names.test(text)).map(({ path }) => path)).toEqual([]);
});
