import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { readKeyFile } from '../../src/hosts/ssh/key-file.js';
import {
  appendKnownHost,
  knownHostLine,
  namesHost,
  parseKnownHost,
  removeKnownHosts,
} from '../../src/hosts/ssh/known-hosts.js';
import { folderWith } from '../support/folder.js';

test('a line that is written names its host and no other', () => {
  const name = fc.oneof(
    fc.domain(),
    fc.ipV4().map((address) => `[${address}]:2222`),
  );
  fc.assert(
    fc.property(name, fc.boolean(), fc.base64String({ minLength: 4 }), (name, hashed, blob) => {
      const { hosts, key } = parseKnownHost(knownHostLine({ name, hashed }, `ssh-ed25519 ${blob}`));
      expect([key, namesHost(hosts, name), namesHost(hosts, `${name}2`)]).toEqual([
        `ssh-ed25519 ${blob}`,
        true,
        false,
      ]);
    }),
  );
});

test('a comment is never an entry', () => {
  fc.assert(fc.property(fc.string(), (text) => parseKnownHost(` #${text} ssh-rsa AAAA`) === undefined));
});

test.each([
  ['a,*.Example.com', true],
  ['*.example.com,!lab.*', false],
  ['la?.example.com', true],
  ['lab?.example.com', false],
  ['[lab.example.com]:2222', false],
  ['|1|broken', false],
])('%s names lab.example.com: %s', (hosts, names) => expect(namesHost(hosts, 'lab.example.com')).toBe(names));

test('adding and removing a line keeps the others, the mode and a link', async () => {
  const folder = folderWith({ real: 'a ssh-rsa AAAA\r\n# no line end' });
  const [real, link] = [join(folder, 'real'), join(folder, 'link')];
  chmodSync(real, 0o644);
  symlinkSync(real, link);
  await appendKnownHost(link, 'b ssh-rsa BBBB ours');
  await removeKnownHosts(link, 'ours');
  expect(readFileSync(real, 'utf8')).toBe('a ssh-rsa AAAA\r\n# no line end\n');
  expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o644]);
});

test('a damaged key file is refused in words', async () => {
  const field = (text) => Buffer.concat([Buffer.from([0, 0, 0, text.length]), Buffer.from(text)]);
  const starts = ['none', 'aes256-ctr'].map((cipher) =>
    Buffer.concat([Buffer.from('openssh-key-v1\0'), field(cipher)]),
  );
  const read = fc.asyncProperty(fc.constantFrom(...starts), fc.uint8Array(), async (start, rest) => {
    const body = Buffer.concat([start, rest]).toString('base64');
    const key = `-----BEGIN OPENSSH PRIVATE KEY-----\n${body}\n-----END OPENSSH PRIVATE KEY-----\n`;
    const unlocking = readKeyFile(join(folderWith({ key }), 'key'), {}).then(({ unlock }) => unlock());
    await expect(unlocking).rejects.toThrow(UsageError);
  });
  await fc.assert(read, { numRuns: 50 });
});
