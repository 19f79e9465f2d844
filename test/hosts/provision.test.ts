import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { survey } from '../../src/hosts/provision/facts.js';
import { installScript } from '../../src/hosts/provision/scripts.js';
import { launch, stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';

test.each([
  ['ubuntu debian', 'docker.io'],
  ['linuxmint ubuntu', 'docker.io'],
  ['rhel fedora', '/linux/rhel/'],
  ['almalinux rhel centos fedora', '/linux/centos/'],
  ['ol fedora', '/linux/centos/'],
  ['fedora', '/linux/fedora/'],
  ['amzn centos rhel fedora', /install -y docker$/],
])('"%s" gets Docker from %s', (family, source) => {
  expect(installScript(family.split(' '))).toMatch(source);
});

test('host provision needs a host', async () => {
  expect(
    await stubctl(['host', 'provision'], { cwd: folderWith(), env: { STUBCTL_HOST: '' } }),
  ).toMatchObject({
    code: 2,
    stderr: 'Error: Name the host: --host ssh://user@host, or "host:" in the manifest.\n',
  });
});

test('a host whose engine is too old is not called ready', async () => {
  const double = folderWith({ docker: '#!/bin/sh\necho 19.03.15' });
  chmodSync(join(double, 'docker'), 0o755);
  const env = { PATH: `${double}:${process.env.PATH}` };
  await expect(survey((script) => launch('sh', ['-c', script], { env }).result, 'old')).rejects.toThrow(
    'Docker on old is too old (19.03.15). Upgrade it to 20.10 or later.',
  );
});
