import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { parseDestination } from '../../src/hosts/ssh/destination.js';
import { routeTo } from '../../src/hosts/ssh/route.js';
import { useHome } from './home.js';

describe('a destination', () => {
  test('is read back from its parts', () => {
    const user = fc.option(fc.stringMatching(/^[a-z][\w.@-]{0,8}$/), { nil: undefined });
    const port = fc.option(fc.integer({ min: 1, max: 65_535 }), { nil: undefined });
    const parts = fc.record({ user, port, host: fc.oneof(fc.domain(), fc.ipV4(), fc.ipV6()) });
    fc.assert(
      fc.property(parts, fc.constantFrom('', 'ssh://'), ({ user, host, port }, scheme) => {
        const typed = `${scheme}${user ? `${user}@` : ''}${host.includes(':') ? `[${host}]` : host}${port ? `:${port}` : ''}`;
        expect(parseDestination(typed)).toEqual({ user, host, port });
      }),
    );
  });

  test('is refused, or holds nothing that a shell reads', () => {
    fc.assert(
      fc.property(fc.string(), (typed) => {
        try {
          return /^[\w:][\w.:+%-]*$/.test(parseDestination(typed).host);
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });

  test.each([
    ['ssh://ada%40corp@lab/', { user: 'ada@corp', host: 'lab' }],
    ['root@::1', { user: 'root', host: '::1' }],
  ])('%s is understood', (typed, parts) => expect(parseDestination(typed)).toEqual(parts));

  test.each([
    ['tcp://lab:2375', '"tcp://lab:2375" is not an SSH host. Write ssh://user@host:port, or an alias'],
    ['ssh://lab:99999', 'Its port must be from 1 to 65535.'],
    ['ssh://ada:secret@lab', /^An SSH host takes no password\. Log in with a key: see --ssh-key\.$/],
    ['-v', 'is not an SSH host'],
  ])('%s is refused', (typed, message) => expect(() => parseDestination(typed)).toThrow(message));
});

describe('the SSH config', () => {
  test('gives way to the URL and the flags', async () => {
    const home = useHome({
      config:
        '\uFEFFHost lab\r\n HostName %h.example\r\n User ada\r\n Port 2200\r\n IdentityFile ~/%r-%h\r\n',
    });
    expect((await routeTo('lab', {})).target).toMatchObject({
      hostname: 'lab.example',
      user: 'ada',
      login: { keyFiles: [join(home, 'ada-lab.example')] },
      trust: { name: '[lab.example]:2200', recordIn: join(home, '.ssh/known_hosts') },
    });
    expect((await routeTo('ssh://bob@lab:22', { sshKey: 'key', knownHosts: 'hosts' })).target).toMatchObject({
      user: 'bob',
      login: { keyFiles: ['key'], keyFilesOnly: true },
      trust: { name: 'lab.example', recordIn: 'hosts' },
    });
  });

  test('may hold a comment in a legacy code page', async () => {
    useHome({ config: Buffer.from('# café\nPort 2200\n', 'latin1') });
    expect((await routeTo('lab', {})).target.port).toBe(2200);
  });

  test('cannot make a cut link go unnoticed for long', async () => {
    useHome({ config: 'ServerAliveInterval 300' });
    expect((await routeTo('lab', {})).target.silenceMs).toBe(15_000);
  });

  test.each([
    ['Port 22\nUser "ada', /config:2: This line lacks a value or a closing quote\.$/],
    ['Include config', /config:1: Include goes round in a circle\.$/],
    ['ProxyJump lab', 'The ProxyJump of lab goes round in a circle.'],
    ['Port ssh', 'The SSH config gives lab the port "ssh". Use 1 to 65535.'],
  ])('%j is explained', async (config, message) => {
    useHome({ config });
    await expect(routeTo('lab', {})).rejects.toThrow(message);
  });
});
