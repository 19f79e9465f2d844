import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { need } from '../../../scripts/need.js';
import { settingsFor } from '../../../src/hosts/ssh/config.js';
import { useHome } from '../../hosts/home.js';
import { codeBlocks } from '../../support/docs.js';

need('openssh');

const KEYWORDS = ['hostname', 'user', 'port', 'proxyjump', 'proxycommand', 'identityfile'];

/** `ssh -G` prints the settings, and connects to nothing. */
async function expectSameAsOpenSsh(home, host) {
  const output = execFileSync('ssh', ['-G', '-F', `${home}/.ssh/config`, host], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const ours = await settingsFor({ host });
  for (const keyword of KEYWORDS) {
    const theirs = [...output.matchAll(new RegExp(`^${keyword} (.*)$`, 'gm'))].map(([, value]) => value);
    expect(ours(keyword), `${keyword} of ${host}`).toEqual(theirs);
  }
}

test('Include, Match, patterns and precedence give what OpenSSH gives', async () => {
  const home = useHome({
    'conf.d/20-b': 'Host lab\n  User late\n  IdentityFile /keys/b\nHost db\n  Port 5',
    'conf.d/10-a': 'Host lab web?\n  hostname=lab.example\n  USER "ada" # first wins',
    extra: 'Port 7\nHost *\n  IdentityFile "/keys/with space"',
  });
  const config = `
    Include ${home}/.ssh/conf.d/* ${home}/.ssh/missing/*
    IdentityFile /keys/all
    Host web* !web2
      Include ${home}/.ssh/extra
      ProxyJump gate
    Match host lab.example user ada
      Port 2200
    Match !originalhost db
      IdentityFile /keys/not-db
    Host *
      HostName fallback.example
      User nobody
      Port 9`;
  writeFileSync(`${home}/.ssh/config`, config);
  for (const host of ['lab', 'web', 'web1', 'web2', 'db', 'other']) await expectSameAsOpenSsh(home, host);
});

test('quotes and escapes give what OpenSSH gives', async () => {
  const config = String.raw`
    HostName lab.example
    User 'ada'
    Port 22
    IdentityFile '/keys/in quotes'
    IdentityFile /keys/with\ escape
    ProxyCommand = tunnel --to='%h'"/"x --tag a#b --note '5" wide'`;
  await expectSameAsOpenSsh(useHome({ config }), 'lab');
});

test("the manual's example does too", async () => {
  const [config] = codeBlocks('docs/hosts.md', 'sshconfig');
  await expectSameAsOpenSsh(useHome({ config }), 'stubs');
});
