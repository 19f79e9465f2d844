import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { useHome } from '../../hosts/home.js';
import { host } from '../support/host.js';
import { project } from '../support/project.js';

test('stubs come up on an alias behind a jump host, with an encrypted key and new host keys', async () => {
  const config = `Host lab\n HostName ${host.address}\n Port 2222\n ProxyJump root@${host.address}\n User root`;
  const home = useHome({ config, id_ed25519: readFileSync(`${homedir()}/.ssh/id_ed25519`) });
  const key = `${home}/.ssh/id_ed25519`;
  execFileSync('chmod', ['600', key]);
  execFileSync('ssh-keygen', ['-q', '-p', '-a', '1', '-N', 'sesame', '-f', key]);
  const env = { STUBCTL_HOST: 'lab', STUBCTL_SSH_PASSPHRASE: 'sesame' };
  const lab = project({ stubs: { storage: { kind: 's3', engine: 'embedded' } } }, { env });

  expect(await lab.run('up')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--accept-host-key'),
  });
  await lab.json('up', '--accept-host-key');
  onTestFinished(lab.remove);
  const { STUB_STORAGE_URL: url } = await lab.variables();
  expect(new URL(url).hostname).toBe(host.address);
  expect((await fetch(url)).status).toBe(403);
});
