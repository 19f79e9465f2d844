import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { launch } from '../support/cli.js';
import { codeBlocks } from '../support/docs.js';
import { folderWith } from '../support/folder.js';

const PAGE = 'docs/adding-a-kind.md';

function checkoutWithKind() {
  const copy = folderWith();
  for (const path of ['bin', 'docs', 'scripts', 'src', 'package.json', 'tsconfig.json'])
    cpSync(packageFile(path), join(copy, path), { recursive: true });
  symlinkSync(packageFile('node_modules'), join(copy, 'node_modules'));
  for (const code of codeBlocks(PAGE, 'ts')) {
    const path = join(copy, /^\/\/ (\S+)/.exec(code)[1]);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  }
  const registry = join(copy, 'src/stubs/registry.ts');
  const registered = readFileSync(registry, 'utf8').replace('= [', '= [echo, ');
  writeFileSync(registry, `import { echo } from './echo/kind.js';\n${registered}`);
  return copy;
}

it('gives a working kind to whoever follows the page', { timeout: 240_000 }, async () => {
  const cwd = checkoutWithKind();
  const shell = async (script) => {
    const whole = `stubctl() { node bin/stubctl.js "$@"; }\n${script}`;
    const { code, stdout, stderr } = await launch('sh', ['-ec', whole], { cwd }).result;
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  };
  const printed = await shell(`node_modules/.bin/tsc --noEmit\n${codeBlocks(PAGE, 'sh').join('')}`);
  const [, host, port] = /STUB_MIRROR_ADDRESS=(.+):(\d+)/.exec(printed);
  expect(await text(connect(port, host).end('hello'))).toBe('hello');
  const { stubs } = JSON.parse(await shell('stubctl status -f echo.yml --json'));
  expect(stubs).toMatchObject([{ stats: { echoed: 1 }, changed: [{ key: 'delay', value: '50ms' }] }]);
  expect(readFileSync(join(cwd, 'docs/keys.md'), 'utf8')).toContain('How long each answer waits.');
});
