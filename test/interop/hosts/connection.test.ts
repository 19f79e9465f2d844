import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../bench/support/processes.js';
import { silent } from '../../../src/base/progress.js';
import { connectSsh } from '../../../src/hosts/ssh/connect.js';
import {
  ConnectionLostError,
  ForwardingForbiddenError,
  SocketUnavailableError,
} from '../../../src/hosts/ssh/errors.js';
import { useHome } from '../../hosts/home.js';
import { folderWith } from '../../support/folder.js';
import { listening, makeKey, startSshd } from './sshd.js';

const key = makeKey();
const echo = () =>
  createServer({ allowHalfOpen: true }, (socket) => socket.on('error', () => socket.destroy()).pipe(socket));
const echoSocket = join(folderWith(), 'echo');
let sshd, strict, echoPort;

beforeAll(async () => {
  sshd = await startSshd({ keys: [key], settings: ['RekeyLimit 2M'] });
  strict = await startSshd({ keys: [key], settings: ['DisableForwarding yes'] });
  echoPort = await listening(echo());
  await listening(echo(), echoSocket);
});

async function open(destination, config = '') {
  useHome({ config });
  const connection = await connectSsh(destination, {
    sshKey: key.path,
    acceptHostKey: true,
    progress: silent,
  });
  onTestFinished(() => connection.close());
  return connection;
}

/** A link to sshd that can go silent or break. */
async function cable() {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(sshd.port, '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => socket.destroy()));
    near.pipe(far).pipe(near);
  });
  const cut = () => sockets.map((socket) => socket.destroy());
  onTestFinished(cut);
  const port = await listening(server);
  return { port, cut, silence: () => sockets.map((socket) => socket.unpipe()) };
}

test('a command takes input and gives its output and exit code', async () => {
  const connection = await open(sshd.url);
  const result = await connection.run('cat; echo oops >&2; exit 3', { input: 'héllo' });
  expect(result).toEqual({ code: 3, stdout: 'héllo', stderr: 'oops\n' });
  expect((await connection.run('kill -9 $$')).code).toBe(255);
  expect((await connection.run('true', { input: randomBytes(5e6) })).code).toBe(0);
});

test('one connection carries many streams at once', async () => {
  const connection = await open(sshd.url);
  const words = Array.from({ length: 40 }, (_, n) => `word ${n}`);
  const answers = words.map(async (word, n) => {
    const stream = await (n % 2
      ? connection.openSocket(echoSocket)
      : connection.openPort('127.0.0.1', echoPort));
    return text(stream.end(word));
  });
  expect(await Promise.all(answers)).toEqual(words);
});

test('a large stream arrives whole, across new key exchanges', async () => {
  const sent = randomBytes(8e6);
  const stream = await (await open(sshd.url)).spawn('cat');
  expect((await buffer(stream.end(sent))).equals(sent)).toBe(true);
});

test('a spawned command that fails says why', async () => {
  const stream = await (await open(sshd.url)).spawn('echo no engine >&2; exit 1');
  await expect(text(stream)).rejects.toThrow(/failed on 127.0.0.1 port \d+: no engine$/);
});

test('forbidden forwarding is told from a missing socket and a closed port', async () => {
  const forbidding = await open(strict.url);
  const refusals = Array.from({ length: 20 }, () =>
    forbidding.openSocket(echoSocket).catch((error) => error),
  );
  for (const error of await Promise.all(refusals)) expect(error).toBeInstanceOf(ForwardingForbiddenError);
  await expect(forbidding.openPort('127.0.0.1', echoPort)).rejects.toThrow(ForwardingForbiddenError);

  const connection = await open(sshd.url);
  await expect(connection.openSocket(`${echoSocket}.gone`)).rejects.toThrow(SocketUnavailableError);
  await expect(connection.openPort('127.0.0.1', await freePort())).rejects.toThrow(
    /port \d+: Connection refused\.$/,
  );
});

test.each([
  ['silence', /was lost: no answer in 2 s\.$/],
  ['cut', /was lost: /],
])('after a link meets %s, every open and later call fails', async (fault, message) => {
  const link = await cable();
  const connection = await open(`127.0.0.1:${link.port}`, 'ServerAliveInterval 1\nServerAliveCountMax 2');
  const reading = [text(await connection.openSocket(echoSocket)), text(await connection.spawn('cat'))];
  link[fault]();
  const calls = [...reading, connection.run('true'), connection.openPort('127.0.0.1', echoPort)];
  for (const { reason } of await Promise.allSettled(calls)) expect(reason.message).toMatch(message);
  await expect(connection.run('true')).rejects.toThrow(ConnectionLostError);
});

test('an idle connection stays, and closing it ends its streams', async () => {
  const connection = await open(sshd.url, 'ServerAliveInterval 1\nServerAliveCountMax 2');
  const stream = await connection.openSocket(echoSocket);
  await sleep(2500);
  stream.write('still here');
  expect(String(await once(stream, 'data'))).toBe('still here');
  await connection.close();
  await expect(text(stream)).rejects.toThrow(/is closed\.$/);
});

test('a closed port and a mute server are named', async () => {
  await expect(open(`127.0.0.1:${await freePort()}`)).rejects.toThrow(
    /refused. Check the port, and that sshd runs\.$/,
  );
  const mute = await listening(createServer((socket) => socket.resume()));
  await expect(open(`127.0.0.1:${mute}`, 'ConnectTimeout 1')).rejects.toThrow(
    `Cannot reach 127.0.0.1 port ${mute} over SSH: no answer in 1 s.`,
  );
});

test('an alias is reached through a chain of jump hosts', async () => {
  const config = `
    Host lab
      HostName 127.0.0.1
      Port ${strict.port}
      ProxyJump inner,127.0.0.1:${sshd.port}
    Host inner
      ProxyJump ssh://127.0.0.1:${sshd.port}
    Host inner walled
      HostName 127.0.0.1
      Port ${sshd.port}
    Host walled
      ProxyJump 127.0.0.1:${strict.port}`;
  const connection = await open('lab', config);
  expect(connection.hostname).toBe('127.0.0.1');
  expect((await connection.run('echo $SSH_CONNECTION')).stdout).toMatch(` ${strict.port}\n`);
  await expect(open('walled', config)).rejects.toThrow(/does not forward to 127.0.0.1 port/);
});

test('a ProxyCommand carries the connection, or says why not', async () => {
  const relay = `${process.execPath} -e "process.stdin.pipe(net.connect(%p, '%h')).pipe(process.stdout)"`;
  const connection = await open(sshd.url, `ProxyCommand ${relay}`);
  expect((await connection.run('echo through')).stdout).toBe('through\n');
  await expect(open(sshd.url, 'ProxyCommand ls /no-tunnel')).rejects.toThrow(
    /ProxyCommand ended: ls: .*no-tunnel/,
  );
});
