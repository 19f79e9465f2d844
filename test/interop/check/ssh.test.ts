import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import ssh2 from 'ssh2';
import { beforeAll, expect, test } from 'vitest';
import { check, passes, withSteps } from '../../check/support.js';
import { listening, makeKey, startSshd } from '../hosts/sshd.js';

let sshd, key;

beforeAll(async () => {
  key = makeKey();
  sshd = await startSshd({ keys: [key] });
});

const step = (keys) => ({
  type: 'ssh',
  host: `127.0.0.1:${sshd.port}`,
  privatekey: key.path,
  command: 'true',
  ...keys,
});

test('runs a command on a real sshd, also through sudo', () => {
  const { username } = userInfo();
  const facts = [
    'result.code ShouldEqual 3',
    'result.systemout ShouldEqual out',
    'result.systemerr ShouldEqual err',
  ];
  return passes(
    withSteps(
      step({ command: 'echo out; echo err >&2; exit 3', assertions: facts, knownhosts: 'hosts' }),
      step({
        command: 'cat; echo "$SUDO_USER"',
        sudo: username,
        password: 'not for the command',
        hostkey: sshd.hostKeys[0].text,
        assertions: [`result.systemout ShouldEqual ${username}`],
      }),
    ),
    { files: { hosts: sshd.knownHost } },
  );
});

/** The `err` of each step that failed. */
const errors = async (suite, options) =>
  (await check(suite, options)).suites[0].cases[0].steps.flatMap(({ output }) =>
    output ? JSON.parse(output).err : [],
  );

test('refuses a host with another key, and says when it is refused itself', async () => {
  const other = makeKey();
  const suite = withSteps(
    step({ hostkey: other.text }),
    step({ knownhosts: 'changed' }),
    step({ knownhosts: 'empty' }),
    step({ privatekey: other.path }),
  );
  const wanted = [
    'not the one it was given',
    'has changed',
    'is not known',
    'Cannot log in to 127.0.0.1 port',
  ];
  expect(await errors(suite, { files: { changed: `${sshd.name} ${other.text}\n`, empty: '' } })).toEqual(
    wanted.map((part) => expect.stringContaining(part)),
  );
});

// A real sshd takes only the passwords of the machine's own accounts, so ssh2's server stands in for it.
test('logs in with a password', async () => {
  const server = new ssh2.Server({ hostKeys: [readFileSync(key.path)] }, (client) => {
    client.on('error', () => undefined);
    client.on('authentication', (login) =>
      login.password === 'open' && login.username === 'ada' ? login.accept() : login.reject(),
    );
    client.on('session', (accept) =>
      accept().on('exec', (start) => {
        const channel = start();
        channel.exit(0);
        channel.end();
      }),
    );
  });
  const login = { host: `127.0.0.1:${await listening(server)}`, user: 'ada', privatekey: '' };
  expect(
    await errors(withSteps(step({ ...login, password: 'open' }), step({ ...login, password: 'shut' }))),
  ).toEqual([expect.stringContaining('Cannot log in')]);
});
