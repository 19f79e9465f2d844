// The working tree, installed in a project elsewhere as a stranger would install it.
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { expect, it } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { restClient } from '../../stubs/mq/clients.js';
import { launch } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';

/** The first run downloads every dependency. */
const TIMEOUT_MS = 600_000;

const NPM = {
  // As on a machine with no compiler, where optional native modules are left out.
  CC: 'false',
  CXX: 'false',
  NODE_EXTRA_CA_CERTS: process.env.TOOLS_CA_CERTS,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

async function run(cwd, [program, ...args], env = {}) {
  const { code, stdout, stderr } = await launch(program, args, { cwd, env }).result;
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${code}:\n${stderr}`);
  return stdout.trim();
}

/** Packing builds, which in the checkout would take dist/ from under the other tests. */
async function copyOfCheckout() {
  const copy = folderWith();
  const listed = await run(packageFile(), [
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  const paths = listed.split('\0').filter((path) => path && existsSync(packageFile(path)));
  for (const path of paths) cpSync(packageFile(path), join(copy, path));
  return copy;
}

async function tarball() {
  const copy = await copyOfCheckout();
  symlinkSync(packageFile('node_modules'), join(copy, 'node_modules'));
  const output = await run(copy, ['npm', 'pack', '--silent']);
  return join(copy, output.split('\n').at(-1));
}

async function gitUrl() {
  const copy = await copyOfCheckout();
  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgSign=false'];
  const git = (...args) => run(copy, ['git', ...settings.flatMap((setting) => ['-c', setting]), ...args]);
  await git('init');
  await git('add', '--all');
  await git('commit', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(copy)}`;
}

async function expectMainJob(env) {
  const { STUB_STORAGE_URL: url, STUB_STORAGE_REGION: region } = env;
  const { STUB_STORAGE_ACCESS_KEY: accessKey, STUB_STORAGE_SECRET_KEY: secretKey } = env;
  const s3 = createS3Client({ fields: { url, region, accessKey, secretKey } });
  const { Contents } = await s3.send(new ListObjectsV2Command({ Bucket: 'test-bucket' }));
  expect(Contents[0].Size).toBe(64 * 1024);

  const { STUB_MQ_REST_URL: restUrl, STUB_MQ_USER: user, STUB_MQ_PASSWORD: password } = env;
  const mq = restClient({ restUrl, user, password, queueManager: 'QM1' });
  await mq.put('DEV.QUEUE.1', '<request><responseOn>DEV.QUEUE.2</responseOn></request>');
  expect((await mq.get('DEV.QUEUE.2', 'wait=30000')).body).toMatch(/^<response>/);

  expect(await (await fetch(`${env.STUB_PEOPLE_URL}/people/7`)).json()).toEqual({ id: '7' });
}

it.concurrent.each([
  ['npm pack', tarball],
  ['a git URL', gitUrl],
])('runs the main job when installed from %s', { timeout: TIMEOUT_MS }, async (_source, locate) => {
  const project = folderWith({ 'package.json': '{ "private": true }' });
  await run(project, ['npm', 'install', await locate()], NPM);
  const stubctl = (...args) => run(project, [join(project, 'node_modules/.bin/stubctl'), ...args]);

  await stubctl('init');
  await stubctl('up', '--kb-size', '64', '--per-minute', '10');
  const env = JSON.parse(await stubctl('env', '--json'));
  await expectMainJob(env);
  expect(JSON.parse(await stubctl('report', '--json')).stubs).toHaveLength(5);
  await stubctl('down', '--volumes');
  await expect(fetch(env.STUB_PEOPLE_URL)).rejects.toThrow('fetch failed');
});
