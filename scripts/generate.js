// Writes the files that are made from the code. With --check it only names those that are stale.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '../dist/base/package.js';
import { manifestJsonSchema } from '../dist/manifest/schema.js';
import { runKeys } from '../dist/run/schema.js';
import { kinds } from '../dist/stubs/registry.js';
import { commandReference } from './generated/commands.js';
import { keyReference } from './generated/keys.js';
import { page } from './generated/markdown.js';

const files = {
  'stubs.schema.json': `${JSON.stringify(manifestJsonSchema(kinds, runKeys), null, 2)}\n`,
  'docs/commands.md': page(commandReference()),
  'docs/keys.md': page(keyReference()),
};

for (const [name, content] of Object.entries(files)) {
  const path = packageFile(name);
  if (!process.argv.includes('--check')) writeFileSync(path, content);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== content) {
    console.error(`${name} is stale. Run "npm run generate".`);
    process.exitCode = 1;
  }
}
