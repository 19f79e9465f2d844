import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { compileTemplate } from '../../../src/behaviour/template/compile.js';
import { FunctionTable } from '../../../src/behaviour/template/functions/all.js';
import { codeBlocks } from '../../support/docs.js';

const PAGE = 'docs/templates.md';

const examples = codeBlocks(PAGE, 'gotemplate').flatMap((block) => block.trimEnd().split('\n\n'));

it.each(examples.map((example) => example.split('\n')))('shows what %s gives', (text, result) => {
  expect(compileTemplate(text)({})).toBe(result);
});

it('lists exactly the functions that there are', () => {
  const [table] = /\| Go's own.*?\n\n/s.exec(readFileSync(packageFile(PAGE), 'utf8'));
  const listed = [...table.matchAll(/`(\w+)`/g)].map(([, name]) => name);
  expect(listed.sort()).toEqual(new FunctionTable().names.filter((name) => !name.startsWith('must')).sort());
});
