import { describe, expect, it } from 'vitest';
import { mqResponder } from '../../../../src/stubs/mq/responder/kind.js';
import { load, problemsOf } from '../../../support/manifest.js';

const EXTERNAL = {
  engine: 'external',
  restUrl: 'http://127.0.0.1:1',
  connectionName: '127.0.0.1(1)',
  channel: 'C',
};
const OK = [{ reply: { body: 'OK' } }];

const manifest = (keys, mq = {}, settings = {}) => ({
  version: 1,
  ...settings,
  stubs: {
    mq: { kind: 'mq', queues: ['DEV.QUEUE.1', 'DEV.QUEUE.2'], ...mq },
    r: { kind: 'mq-responder', from: 'mq', queue: 'DEV.QUEUE.1', rules: OK, ...keys },
  },
});

const replying = (reply, keys = {}) => ({ rules: [{ reply }], ...keys });
const configOf = async (written, options?) =>
  (await load(written, options)).stubs.find(({ name }) => name === 'r').config;

async function problems(written, options?) {
  const lines = await problemsOf(written, options);
  return lines.flatMap((line) => /stubs\.yml:\d+:\d+:? +stubs\.r\.?(.*)/.exec(line)?.[1] ?? []);
}

describe('validate', () => {
  it.each([
    [{ queue: 'DEV.QEUE.1' }, 'queue: The mq stub lists no queue "DEV.QEUE.1". Did you mean "DEV.QUEUE.1"?'],
    [
      replying({ to: 'DEV.QUEU.2' }),
      'rules[0].reply.to: The mq stub lists no queue "DEV.QUEU.2". Did you mean "DEV.QUEUE.2"?',
    ],
    [
      replying([{}, { to: 'DEV.QUEUE.1' }]),
      'rules[0].reply[1].to: The rule would answer its own replies for ever. Name another queue.',
    ],
    [
      replying({ to: 'Q@QM2' }),
      'rules[0].reply.to: Only the mqi transport can reach another queue manager. Name the queue alone.',
    ],
    [{ deadLetterQueue: 'DEV.QUEUE.1' }, 'deadLetterQueue: This is the queue of requests. Name another.'],
    [{ rules: [] }, 'rules: Expected at least one rule, such as "- reply: { body: OK }".'],
    [replying({ body: 'a', hex: '00' }), 'rules[0].reply: Give only one of "body" and "hex".'],
    [replying({ hex: 'ABC' }), 'rules[0].reply.hex: Expected pairs of hex digits, such as C1C2 0012 345C.'],
    [replying({ tempalte: 'a' }), expect.stringContaining('Did you mean "template"?')],
    [
      replying({ template: '{{ nope }}' }),
      expect.stringContaining('reply.template: Template line 1, column 4'),
    ],
    [
      replying({ template: '{{ .Message.CorrelationID }}' }),
      'rules[0].reply.template: A message has no field "CorrelationID". Did you mean "CorrelationId"?',
    ],
    [
      replying({ to: '{{ .message.ReplyTo }}' }),
      `rules[0].reply.to: A reply's template has no field "message". Did you mean "Message"?`,
    ],
    [replying({ ccsid: 930 }), expect.stringContaining('reply.ccsid: Expected one of the CCSIDs 37, 273,')],
    [replying({ properties: { 'a b': 1 } }), expect.stringContaining('This cannot name a property.')],
    [
      replying({ rfh2: false, properties: { a: 1 } }),
      'rules[0].reply: Properties and "jmsType" travel in the RFH2 header. Remove them, or "rfh2".',
    ],
    [
      replying({ fault: { rate: '1%' } }),
      'rules[0].reply.fault: Give either a "type" (drop or duplicate), or the "body" or "template" of an error reply.',
    ],
    [
      replying({ file: 'gone.xml' }),
      'rules[0].reply.file: Cannot read gone.xml. It does not exist. Check the path.',
    ],
    [replying({ file: 'latin.txt' }), expect.stringContaining('To send its bytes, add "binary: true".')],
    [{ transport: 'mqi' }, 'transport: The embedded engine does not speak mqi. Choose from: amqp, rest.'],
  ])('refuses %j', async (keys, problem) => {
    expect(await problems(manifest(keys), { files: { 'latin.txt': Buffer.from('Zoë', 'latin1') } })).toEqual([
      problem,
    ]);
  });

  it('refuses what REST cannot carry', async () => {
    const reply = { hex: '00', ccsid: 37, rfh2: true, fault: { base64: 'AA==' } };
    const found = await problems(manifest({ transport: 'rest', rules: [{ match: { userId: 'x' }, reply }] }));
    const refusal = (key, what) =>
      `rules[0].${key}: The rest transport cannot carry ${what}. Remove this, or choose mqi or amqp.`;
    expect(found.sort()).toEqual([
      refusal('match.userId', "a request's userId"),
      refusal('reply.ccsid', 'a code page other than 1208'),
      refusal('reply.fault.base64', 'bytes'),
      refusal('reply.hex', 'bytes'),
      refusal('reply.rfh2', 'an RFH2 header'),
    ]);
  });

  it('reads rules from a file, and names that file in a problem', async () => {
    const files = { 'rules.yml': '- reply: { to: NOPE }\n' };
    expect((await problemsOf(manifest({ rules: 'rules.yml' }), { files })).join()).toMatch(
      /rules\.yml:1:16.*lists no queue "NOPE"/,
    );
  });

  it('takes any queue of an external queue manager', async () => {
    expect(await problemsOf(manifest({ queue: 'ANY', transport: 'rest' }, EXTERNAL))).toEqual([]);
  });
});

describe('the transport', () => {
  const docker = { runtime: 'docker' };
  const plan = (config) => mqResponder.plan(config, { name: 'r', containers: true });

  it('is amqp for the embedded engine, and mqi for ibm-mq', async () => {
    expect((await configOf(manifest({}))).transport.name).toBe('amqp');
    expect((await configOf(manifest({}, {}, docker))).transport.name).toBe('mqi');
  });

  it('is the choice of the user where an external queue manager offers several', async () => {
    expect(await problems(manifest({}, EXTERNAL))).toEqual([
      'transport: Missing. The external queue manager can be reached in several ways. Choose from: rest, mqi.',
    ]);
    expect(await problems(manifest({ transport: 'amqp' }, EXTERNAL))).toEqual([
      'transport: The mq stub has no "amqpUrl". Add that, or choose from: rest, mqi.',
    ]);
  });

  it('says how to get ibmmq, or do without it', async () => {
    expect(await problems(manifest({ transport: 'mqi' }, EXTERNAL))).toEqual([
      expect.stringMatching(
        /needs the ibmmq package.*Run "npm install ibmmq" in your project, or set "transport: rest"\.$/,
      ),
    ]);
  });

  it("has a container install ibmmq only once IBM's licence is accepted", async () => {
    const unaccepted = await configOf(manifest({ transport: 'mqi' }, EXTERNAL, docker));
    expect(() => plan(unaccepted)).toThrow(
      /Only you can accept its licence\.\n.*--accept-license.*\n.*transport: rest/,
    );
    for (const written of [
      manifest({}, { acceptLicense: true }, docker),
      manifest({ transport: 'mqi', acceptLicense: true }, EXTERNAL, docker),
    ]) {
      expect(plan(await configOf(written)).worker.packages).toEqual(['ibmmq@2.1.9']);
    }
    expect(plan(await configOf(manifest({ transport: 'rest' }, {}, docker))).worker.packages).toBeUndefined();
  });

  it('needs a way to open a key store', async () => {
    expect(
      await problems(manifest({ mqi: { keyStore: 'key.kdb' } }, {}, docker), { files: { 'key.kdb': 'x' } }),
    ).toEqual(['mqi.keyStore: It has no .sth file beside it. Add that, or give "keyStorePassword".']);
  });
});
