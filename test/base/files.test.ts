import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeAtomically } from '../../src/base/files.js';
import { folderWith } from '../support/folder.js';

it('leaves the old file, and no draft, when a write fails half way', async () => {
  const folder = folderWith({ state: 'old' });
  function* content() {
    yield 'new';
    throw new Error('The disk is full.');
  }
  await expect(writeAtomically(join(folder, 'state'), content())).rejects.toThrow('The disk is full.');
  expect(readdirSync(folder)).toEqual(['state']);
  expect(readFileSync(join(folder, 'state'), 'utf8')).toBe('old');
});
