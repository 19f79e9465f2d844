// What each step does without a working server. The real servers are in test/interop.
import { describe, expect, it } from 'vitest';
import { stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { eventually } from '../../support/stubs.js';
import { failures, freePort, listenTcp, withSensors, withSteps } from '../support.js';
import { complaint } from './support.js';

const SECRET = 'hunter2-hunter2';
const [host, user, password] = ['127.0.0.1', 'app', SECRET];

const BROKERS = {
  redis: (port) => ({ dialURL: `redis://app:${SECRET}@${host}:${port}` }),
  rabbitmq: (port) => ({ addrs: `amqp://app:${SECRET}@${host}:${port}`, qName: 'q' }),
  mqtt: (port) => ({ addrs: `tcp://app:${SECRET}@${host}:${port}`, topics: ['t'] }),
  kafka: (port) => ({ addrs: [`${host}:${port}`], topics: ['t'], withSASL: true, user, password }),
};

const sql = { type: 'sql', commands: ['SELECT 1'] };
const STEPS = {
  smtp: (port) => ({ type: 'smtp', host, port, user, password, from: 'a@example.org', to: 'b@example.org' }),
  imap: (port) => ({
    type: 'imap',
    auth: { host, port, user, password },
    commands: [{ name: 'fetch', search: {} }],
  }),
  postgres: (port) => ({ ...sql, driver: 'postgres', dsn: `postgres://app:${SECRET}@${host}:${port}/db` }),
  mysql: (port) => ({ ...sql, driver: 'mysql', dsn: `app:${SECRET}@tcp(${host}:${port})/db` }),
  redis: (port) => ({ type: 'redis', ...BROKERS.redis(port), commands: ['PING'] }),
  rabbitmq: (port) => ({ type: 'rabbitmq', ...BROKERS.rabbitmq(port), clientType: 'subscriber' }),
  mqtt: (port) => ({ type: 'mqtt', ...BROKERS.mqtt(port), clientType: 'subscriber' }),
  kafka: (port) => ({ type: 'kafka', ...BROKERS.kafka(port), clientType: 'consumer' }),
  grpc: (port) => ({
    type: 'grpc',
    url: `${host}:${port}`,
    service: 'a.B',
    method: 'C',
    headers: { token: SECRET },
  }),
};

describe.each(Object.entries(STEPS))('%s', (_name, stepFor) => {
  it('names the address of a server that is down, and no password', async () => {
    const port = await freePort();
    const said = await complaint(stepFor(port), { secrets: [SECRET] });
    expect(said).toMatch(new RegExp(`Cannot .*${host}:${port}.*ECONNREFUSED`));
  });

  it('fails when the server hangs up', async () => {
    const port = await listenTcp((socket) => socket.destroy());
    expect(await complaint(stepFor(port), { secrets: [SECRET] })).toMatch(/Cannot .*127\.0\.0\.1/);
  });
});

it('loads each client in the real command, and times out on a server that says nothing', async () => {
  const stepOn = async (stepFor) => {
    const port = await listenTcp((socket) => {
      socket.on('error', () => undefined);
    });
    // The first try may use its time up on loading the client.
    return { ...stepFor(port), timeout: '150ms', retry: 1 };
  };
  const steps = await Promise.all(Object.values(STEPS).map(stepOn));
  const cwd = folderWith({ 'suite.yml': JSON.stringify(withSteps(...steps)) });
  const { code, stdout, stderr } = await stubctl(['check', 'suite.yml'], { cwd });
  expect(stdout.match(/Timed out after 150ms\./g)).toHaveLength(steps.length);
  expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
});

// The gRPC client has no way to close a connection before its handshake has ended.
it.each(Object.keys(STEPS).filter((name) => name !== 'grpc'))(
  '%s hangs up when its time is over',
  async (name) => {
    const open = new Set();
    const port = await listenTcp((socket) => {
      const forget = () => open.delete(socket.destroy());
      open.add(socket.on('end', forget).on('error', forget).resume());
    });
    expect(await complaint({ ...STEPS[name](port), timeout: '150ms' })).toContain('Timed out');
    await eventually(() => expect(open.size).toBe(0), 5000);
  },
);

it.each(Object.entries(BROKERS))(
  'fails a %s sensor that avoids, if it cannot listen',
  async (type, keysFor) => {
    const sensor = {
      type,
      ...keysFor(await freePort()),
      ...(type === 'redis' && { channels: ['c'] }),
      avoid: true,
    };
    expect(await failures(withSensors(sensor, { script: 'true' }))).toEqual([
      expect.stringContaining('Cannot connect'),
    ]);
  },
);

describe('refuses before it connects', async () => {
  const port = await freePort();
  const step = (name, keys) => ({ ...STEPS[name](port), ...keys });
  const fixtures = (keys) => step('postgres', { type: 'dbfixtures', database: 'postgres', ...keys });
  const files = {
    'sent.json': '[{"topic": "t", "vaule": "x"}]',
    'rows/posts.yml': '- id: 1\n- oops\n',
    'up/1.sql': 'CREATE TABLE t (n INT);',
  };

  it.each([
    ['must be one of disable', step('postgres', { dsn: `password=${SECRET} sslmode=maybe` })],
    ['Expected a dsn such as postgres://', step('postgres', { dsn: `app:${SECRET}@host/db` })],
    ['Expected a dsn such as USER:', step('mysql', { dsn: `app:${SECRET}@host:3306/db` })],
    ['Give "commands" or a "file".', step('mysql', { commands: [] })],
    ['postgres', step('mysql', { driver: 'oracle' })],
    ['rows/posts.yml:2: Expected a row', fixtures({ folder: 'rows' })],
    ['Cannot read the folder none.', fixtures({ folder: 'none' })],
    ['The folder up has no .yml or .yaml file.', fixtures({ folder: 'up' })],
    ['up/1.sql has no line "-- +migrate Up".', fixtures({ migrations: 'up' })],
    ['Give "dialURL", or the variable redis.dialURL', step('redis', { dialURL: undefined })],
    ['Expected a URL that starts with redis://', step('redis', { dialURL: `http://app:${SECRET}@host` })],
    ['Cannot read command 2.', step('redis', { commands: ['PING', `AUTH "${SECRET}`] })],
    ['Give "qName" or "exchange".', step('rabbitmq', { qName: '' })],
    ['A publisher needs "messages".', step('mqtt', { clientType: 'publisher' })],
    ['Expected 0, 1 or 2', step('mqtt', { qos: 3 })],
    ['"withAVRO" needs "schemaRegistryAddr".', step('kafka', { with_avro: true })],
    [
      'sent.json:1: A message has no such key.',
      step('kafka', { clientType: 'producer', messagesFile: 'sent.json' }),
    ],
    ['"move" needs args.mailbox.', step('imap', { commands: [{ name: 'move', search: {} }] })],
    ['"delete" needs "search".', step('imap', { commands: [{ name: 'delete' }] })],
    ['not a valid regular expression', step('imap', { commands: [{ name: 'fetch', search: { to: '[' } }] })],
    [
      'Expected one line.',
      step('imap', { commands: [{ name: 'append', args: { mailbox: 'A', subject: 'a\nBcc: b' } }] }),
    ],
    ['Expected HOST:PORT.', step('grpc', { url: `http://${host}:${port}` })],
    ['Expected a key such as ENTER', { type: 'web', action: { fill: [{ find: 'a', key: 'ANY' }] } }],
  ])('%s', async (message, refused) => {
    expect(await complaint(refused, { files, secrets: [SECRET] })).toContain(message);
  });
});
