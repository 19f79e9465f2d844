import forge from 'node-forge';
import { describe, expect, test } from 'vitest';
import { mq } from '../../../src/stubs/mq/kind.js';
import { load, problemsOf } from '../../support/manifest.js';

const manifest = (settings, runtime = 'local') => ({ runtime, stubs: { mq: { kind: 'mq', ...settings } } });
const configOf = async (...written) => (await load(manifest(...written))).stubs[0].config;

async function planOf(settings, { containers = true, files } = {}) {
  const { stubs } = await load(manifest(settings, containers ? 'docker' : 'local'), { files });
  return mq.plan(stubs[0].config, {
    name: 'mq',
    containers,
    exposed: false,
    secret: (label) => `${label}-secret`,
  });
}

const fileIn = ({ server }, name) => server.files.find(({ path }) => path.endsWith(name));

describe('the manifest', () => {
  test('auto depends on the runtime, and the dead-letter queue is always there', async () => {
    expect(await configOf({ queues: ['A'] })).toMatchObject({
      engine: 'embedded',
      queueManager: 'QM1',
      queues: ['A', 'DEV.DEAD.LETTER.QUEUE'],
      deadLetterQueue: 'DEV.DEAD.LETTER.QUEUE',
    });
    expect(await configOf({ queues: ['A', 'DLQ'], deadLetterQueue: 'DLQ' }, 'docker')).toMatchObject({
      engine: 'ibm-mq',
      queues: ['A', 'DLQ'],
    });
  });

  test.each([
    [
      { queues: ["A') DELETE QLOCAL('B"] },
      'Expected up to 48 letters, digits, ".", "_", "/" or "%", as IBM MQ requires.',
    ],
    [{ queues: [{ name: 'my-queue' }] }, 'Expected up to 48 letters'],
    [{ queueManager: 'Q'.repeat(49) }, 'Expected up to 48 letters'],
    [{ queues: ['A', { name: 'A' }] }, '"A" is listed twice. Remove one.'],
    [{ maxMessageSize: '101MB' }, 'Expected a size from 1 byte to 100MB.'],
    [{ amqpUrl: 'amqp://localhost' }, 'This names a queue manager that exists. Add "engine: external".'],
    [{ engine: 'external' }, 'Say where the queue manager is: add "connectionName", "restUrl" or "amqpUrl".'],
    [{ engine: 'external', amqpUrl: 'amqp://app:secret@localhost' }, 'with no credentials in it.'],
    [{ engine: 'external', connectionName: 'localhost(1414)' }, 'Add "channel"'],
    [{ engine: 'external', connectionName: 'localhost:1414', channel: 'C' }, 'Write the port in brackets'],
    [{ engine: 'ibm-mq', user: 'me' }, 'IBM\'s image calls this user "app".'],
    [{ engine: 'ibm-mq', mqsc: 'none.mqsc' }, 'Cannot read none.mqsc. It does not exist.'],
  ])('%j is refused', async (settings, complaint) => {
    const problems = (await problemsOf(manifest(settings))).join('\n');
    expect(problems).toMatch(/^stubs\.yml:\d+:\d+/);
    expect(problems).toContain(complaint);
    expect(problems).not.toContain('secret');
  });
});

describe('the plan for ibm-mq', () => {
  test('needs the licence accepted, and says what it covers', async () => {
    await expect(planOf({})).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(/--accept-license.*--engine embedded.*one developer's own machine/s),
    });
  });

  test('needs containers', async () => {
    await expect(planOf({ engine: 'ibm-mq', acceptLicense: true }, { containers: false })).rejects.toThrow(
      '"mq" has the engine ibm-mq, which runs in a container. Use --runtime docker, or --engine embedded.',
    );
  });

  test('defines each queue and lets the application use it', async () => {
    const plan = await planOf({
      acceptLicense: true,
      queues: [{ name: 'orders.in', maxDepth: 9, maxMessageSize: '8MB' }],
    });
    const grant = (name) =>
      `SET AUTHREC PROFILE('${name}') OBJTYPE(QUEUE) PRINCIPAL('app') AUTHADD(BROWSE,DSP,GET,INQ,PUT)`;
    expect(fileIn(plan, '.mqsc').text.split('\n')).toEqual([
      "ALTER QMGR DEADQ('DEV.DEAD.LETTER.QUEUE') MAXMSGL(8454144)",
      "DEFINE QLOCAL('orders.in') MAXDEPTH(9) MAXMSGL(8388608) REPLACE",
      grant('orders.in'),
      "DEFINE QLOCAL('DEV.DEAD.LETTER.QUEUE') MAXDEPTH(500000) MAXMSGL(8388608) REPLACE",
      grant('DEV.DEAD.LETTER.QUEUE'),
      grant('SYSTEM.DEFAULT.MODEL.QUEUE'),
      grant('AMQ.**'),
      "ALTER CHANNEL('DEV.APP.SVRCONN') CHLTYPE(SVRCONN) MAXMSGL(8454144) SSLCIPH(' ')",
      "ALTER CHANNEL('DEV.ADMIN.SVRCONN') CHLTYPE(SVRCONN) MAXMSGL(8454144) SSLCIPH(' ')",
      '',
    ]);
    expect(plan.server.env).toEqual({ LICENSE: 'accept', MQ_QMGR_NAME: 'QM1' });
    expect(plan.values).not.toHaveProperty('cipherSpec');
  });

  test.each([
    [true, 'OPTIONAL'],
    [{ mutual: true }, 'REQUIRED'],
  ])('tls: %j puts TLS on the channels', async (tls, clientAuth) => {
    const plan = await planOf({ acceptLicense: true, tls });
    expect(fileIn(plan, '.mqsc').text).toContain(`SSLCIPH('ANY_TLS12_OR_HIGHER') SSLCAUTH(${clientAuth})`);
    expect(plan.values.cipherSpec).toBe('ANY_TLS12_OR_HIGHER');
  });

  test('gives a self-signed certificate no authority beside it', async () => {
    const { privateKey, publicKey } = forge.pki.rsa.generateKeyPair(1024);
    const certificate = Object.assign(forge.pki.createCertificate(), { publicKey });
    certificate.setSubject([{ name: 'commonName', value: 'self' }]);
    certificate.setIssuer(certificate.subject.attributes);
    certificate.sign(privateKey);
    const files = {
      'a.crt': forge.pki.certificateToPem(certificate),
      'a.key': forge.pki.privateKeyToPem(privateKey),
    };
    const given = await planOf({ acceptLicense: true, tls: { cert: 'a.crt', key: 'a.key' } }, { files });
    expect(fileIn(given, 'ca.crt')).toBeUndefined();
    expect(fileIn(await planOf({ acceptLicense: true }), 'ca.crt')).toMatchObject({ tls: 'ca' });
  });

  test("takes the user's script as Windows saves it", async () => {
    const files = { 'more.mqsc': Buffer.from('\ufeffDEFINE QALIAS(A)\r\nDEFINE QALIAS(B)', 'utf16le') };
    const plan = await planOf({ acceptLicense: true, mqsc: 'more.mqsc' }, { files });
    expect(fileIn(plan, 'manifest.mqsc').text).toBe('DEFINE QALIAS(A)\nDEFINE QALIAS(B)\n');
  });
});
