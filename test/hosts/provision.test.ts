import { expect, test } from 'vitest';
import { installScript } from '../../src/hosts/provision/scripts.js';
import { stubctl } from '../support/cli.js';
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
