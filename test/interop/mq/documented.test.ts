import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { launch } from '../../support/cli.js';
import { codeBlocks } from '../../support/docs.js';
import { startStubs } from '../../support/stubs.js';
import { java } from './java.js';

const PAGE = 'docs/mq-clients.md';

function runCommandsOf(page, { name }) {
  const env = { STUBCTL_NAME: name, NODE: process.execPath, CLI: packageFile('bin/stubctl.js') };
  const script = `stubctl() { "$NODE" "$CLI" "$@"; }\n${codeBlocks(page, 'sh').join('')}`;
  return launch('sh', ['-ec', script], { env }).result;
}

test("the page's curl commands put, count and get", async () => {
  const { code, stdout } = await runCommandsOf(PAGE, await startStubs(codeBlocks('docs/mq.md', 'yaml')[0]));
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^\{.*"curdepth":1,.*\}Hello$/)]);
});

test("the responder's page gets its quote", async () => {
  const page = 'docs/mq-responder.md';
  const stubs = await startStubs(codeBlocks(page, 'yaml')[0]);
  await stubs.tune('quotes', { fault: [] });
  expect(await runCommandsOf(page, stubs)).toMatchObject({ code: 0, stdout: '<price>42.10</price>' });
});

test('the JMS example gets its reply from the responder', async () => {
  const program = 'examples/mq-engine/RequestReply.java';
  expect(readFileSync(packageFile(program), 'utf8')).toContain(codeBlocks(PAGE, 'java')[0]);
  const stubs = await startStubs(readFileSync(packageFile('examples/mq-engine/stubs.yml'), 'utf8'));
  expect(await java(program, [], stubs.fields('mq'))).toBe('accepted order 7\n');
});
