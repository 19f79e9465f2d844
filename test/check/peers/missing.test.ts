import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { launch } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { freePort, withSteps } from '../support.js';

/** The package as a user has it who installed no peer. */
function installAlone() {
  const root = folderWith();
  const { dependencies } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  for (const path of ['package.json', 'oclif.manifest.json', 'bin', 'dist/bin'])
    cpSync(packageFile(path), join(root, path), { recursive: true });
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true });
    symlinkSync(packageFile('node_modules', name), join(root, 'node_modules', name));
  }
  return root;
}

it('starts without any peer, and each step names the package that it lacks', async () => {
  const [host, port] = ['127.0.0.1', await freePort()];
  // Even an assertion that expects the broker's refusal must not pass.
  const assertions = ['result.err ShouldNotBeEmpty'];
  const steps = {
    nodemailer: { type: 'smtp', host, port, from: 'a@example.org', to: 'b@example.org' },
    imapflow: { type: 'imap', imaphost: host, imapport: port, searchto: 'b', assertions },
    pg: { type: 'sql', driver: 'postgres', dsn: `host=${host} port=${port}`, commands: ['SELECT 1'] },
    mysql2: { type: 'dbfixtures', database: 'mysql', dsn: `(${host}:${port})/shop` },
    '@redis/client': { type: 'redis', dialURL: `redis://${host}:${port}`, commands: ['PING'] },
    amqplib: { type: 'rabbitmq', addrs: `amqp://${host}:${port}`, clientType: 'subscriber', qName: 'q' },
    mqtt: {
      type: 'mqtt',
      addrs: `tcp://${host}:${port}`,
      clientType: 'subscriber',
      topics: ['t'],
      assertions,
    },
    kafkajs: { type: 'kafka', addrs: [`${host}:${port}`], clientType: 'consumer', topics: ['t'], assertions },
    '@bufbuild/protobuf': { type: 'grpc', url: `${host}:${port}`, service: 'a.B', method: 'C' },
    'playwright-core': { type: 'web', action: { wait: 0 } },
  };
  const cwd = folderWith({ 'suite.yml': JSON.stringify(withSteps(...Object.values(steps))) });
  const program = join(installAlone(), 'bin/stubctl.js');
  const { code, stdout } = await launch(process.execPath, [program, 'check', 'suite.yml'], { cwd }).result;
  expect([...stdout.matchAll(/Run "npm install (\S+)"/g)].map(([, name]) => name)).toEqual(
    Object.keys(steps),
  );
  expect(code).toBe(1);
});
