import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { need } from '../../../../scripts/need.js';
import { folderWith } from '../../../support/folder.js';

/** Builds the test library, and gives its folder. */
export function buildTestLibrary() {
  const folder = folderWith();
  const headers = ['src', 'src/unix'].map((path) => `-I${join(need('ibmmq'), 'node_modules/ibmmq', path)}`);
  const files = ['-o', join(folder, 'libmqm_r.so'), join(import.meta.dirname, 'libmqm.c')];
  execFileSync('gcc', ['-Wall', '-Werror', '-shared', '-fPIC', ...headers, ...files]);
  return folder;
}

/** Puts the real ibmmq package, without IBM's client, in a project. */
export function installIbmmq(project) {
  symlinkSync(join(need('ibmmq'), 'node_modules'), join(project, 'node_modules'));
}
