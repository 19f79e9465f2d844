// What only MQI carries, through the real ibmmq package. Requests are built here byte by byte, from IBM's layouts.
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openTransport } from '../../../src/stubs/mq/transports/open.js';
import { generateTls } from '../../../src/tls/generate.js';
import { clientTls } from '../../../src/tls/material.js';
import { quiet } from '../../stubs/mq/transports/contract.js';
import { folderWith } from '../../support/folder.js';
import { manifestText } from '../../support/manifest.js';
import { eventually, startStubs } from '../../support/stubs.js';
import { buildTestLibrary, installIbmmq } from './mqi-double/install.js';
import { QueueManagerDouble } from './mqi-double/queue-manager.js';

const CIPHER_SPEC = 'TLS_AES_256_GCM_SHA384';
const [PASS_CORREL_ID, PASS_MSG_ID, PASS_DISCARD_AND_EXPIRY, DISCARD_MSG] = [64, 128, 16_384, 134_217_728];
const [BIG_ENDIAN, REQUEST, REPLY] = [785, 1, 2];

const rules = [
  { match: { body: 'strict' }, reply: { correlate: 'messageId' } },
  { match: { body: 'wait' }, reply: { delay: '1h' } },
  { match: { body: 'two' }, reply: [{ body: '1' }, { body: '2', rfh2: true }] },
  { match: { body: '[ä]' }, reply: { template: '{{ .Message.Body }}', ccsid: 500 } },
  { match: { bytes: [{ hex: 'D7C1' }] }, reply: { hex: '{{ .Message.Hex }} 999D', ccsid: 37 } },
  {
    match: { properties: { region: 'süd' } },
    reply: {
      template: '{{ .Message.Body }} {{ .Message.Properties.n }} {{ .Message.CorrelationId }}',
      rfh2: false,
    },
  },
  {
    match: { userId: 'app', format: 'MQSTR', messageType: 'request' },
    reply: { template: '{{ len .Message.Body }}' },
  },
];

const manager = new QueueManagerDouble({
  queues: ['IN', 'OUT', 'TEMP', 'DEAD', 'SPARE'],
  remotes: ['QM2'],
  temporary: ['TEMP'],
  cipherSpec: CIPHER_SPEC,
});
let stubs;
let folder;

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const int32 = (value) => hex(value.toString(16).padStart(8, '0'));
const ask = (fields) => manager.put('IN', { MsgType: REQUEST, ReplyToQ: 'OUT', Data: 'hello', ...fields });
const counted = (counts) =>
  eventually(async () => expect((await stubs.status('responder')).stats).toMatchObject(counts));

async function call(fields, queue = 'OUT') {
  return [ask(fields), await manager.take(queue)];
}

beforeAll(async () => {
  process.env.LD_LIBRARY_PATH = buildTestLibrary();
  await manager.listen();
  const mqi = { cipherSpec: CIPHER_SPEC, keyStore: 'tls/client.kdb', certificateLabel: 'mine' };
  const responder = { kind: 'mq-responder', from: 'mq', queue: 'IN', deadLetterQueue: 'DEAD', mqi, rules };
  const manifest = { version: 1, stubs: { mq: { kind: 'mq', ...manager.mq }, responder } };
  folder = folderWith({
    'stubs.yml': manifestText(manifest),
    'tls/client.kdb': 'keys',
    'tls/client.sth': 'stash',
  });
  installIbmmq(folder);
  stubs = await startStubs(manifest, { folder });
});

afterAll(async () => {
  await stubs?.down();
  await manager.close();
});

describe('the channel', () => {
  const open = (mqi, fields = {}, tls?) =>
    openTransport({ fields: { ...stubs.fields('mq'), ...fields }, tls }, quiet, {
      name: 'mqi',
      mqi: { packageFolder: folder, ...mqi },
    });

  it('has the user, the cipher spec, and the key store beside its stash file', () => {
    const [first] = manager.connects;
    expect(first).toMatchObject({
      ChannelName: 'DEV.APP.SVRCONN',
      UserId: 'app',
      SSLCipherSpec: CIPHER_SPEC,
      CertificateLabel: 'mine',
    });
    expect(['kdb', 'sth'].map((ending) => readFileSync(`${first.KeyRepository}.${ending}`, 'utf8'))).toEqual([
      'keys',
      'stash',
    ]);
  });

  it("makes a PKCS #12 key store of the mq stub's own certificates", async () => {
    const tls = clientTls(await generateTls({ hosts: [], mutual: true }));
    await (await open({}, { cipherSpec: CIPHER_SPEC }, tls)).close();
    const { KeyRepository, KeyRepoPassword, CertificateLabel } = manager.connects.at(-1);
    const pfx = readFileSync(KeyRepository);
    expect([KeyRepository.slice(-4), CertificateLabel]).toEqual(['.p12', 'stubctl']);
    expect(() => createSecureContext({ pfx, passphrase: KeyRepoPassword })).not.toThrow();
  });

  it('is refused with the name of the reason', async () => {
    await expect(open({})).rejects.toThrow(
      /Cannot connect to QM1 at 127\.0\.0\.1\(\d+\) over DEV\.APP\.SVRCONN\. \(2393 MQRC_SSL_INITIALIZATION_ERROR\)$/,
    );
  });

  it("says what to do without IBM's library", async () => {
    const library = process.env.LD_LIBRARY_PATH;
    onTestFinished(() => void Object.assign(process.env, { LD_LIBRARY_PATH: library }));
    process.env.LD_LIBRARY_PATH = '';
    await expect(open({})).rejects.toThrow(
      /cannot load IBM's client library\. Install it again.*"transport: rest"/,
    );
  });

  it('works on with the connections that it has when no more are allowed', async () => {
    const transport = await open({ cipherSpec: CIPHER_SPEC });
    const deliveries = [];
    onTestFinished(() => transport.close());
    await transport.consume({
      queue: 'SPARE',
      concurrency: 9,
      receive: (delivery) => deliveries.push(delivery),
    });
    const { length } = manager.connects;
    manager.settings.maxConnections = 0;
    for (const Data of ['a', 'b']) manager.put('SPARE', { Data });
    await eventually(() => expect(manager.connects.length).toBeGreaterThan(length));
    manager.settings.maxConnections = undefined;
    await deliveries[0].commit();
    await eventually(() => expect(deliveries).toHaveLength(2));
    expect(transport.reconnects).toBe(0);
  });
});

describe('a reply', () => {
  const padded = Buffer.concat([hex('c1c2 4040 0000 ff'), Buffer.alloc(17, 0x40)]);

  it('is committed with the get of its request', async () => {
    const [request] = await call({ Data: 'two' });
    const { got, put } = manager.units.at(-1);
    expect(got.map(({ message }) => message.MsgId)).toEqual([request.MsgId]);
    expect(put.map(({ message }) => [message.MsgType, message.Format])).toEqual([
      [REPLY, 'MQSTR'],
      [REPLY, 'MQHRF2'],
    ]);
    expect((await manager.take('OUT')).Data.toString()).toMatch(/^RFH .*<Msd>jms_text<\/Msd>.*2$/s);
  });

  it("has the request's message id as its correlation id, padding and all", async () => {
    expect((await call({ MsgId: padded }))[1].CorrelId).toEqual(padded);
    const [request, reply] = await call({ Data: 'strict', CorrelId: padded });
    expect(reply.CorrelId).toEqual(request.MsgId);
    expect(reply.MsgId).not.toEqual(request.MsgId);
  });

  it('honours MQRO_PASS_CORREL_ID and MQRO_PASS_MSG_ID', async () => {
    const [request, reply] = await call({ Report: PASS_CORREL_ID | PASS_MSG_ID, CorrelId: padded });
    expect(reply).toMatchObject({ CorrelId: padded, MsgId: request.MsgId });
  });

  it('honours MQRO_PASS_DISCARD_AND_EXPIRY', async () => {
    expect((await call({ Report: DISCARD_MSG, Expiry: 6000 }))[1]).toMatchObject({ Report: 0, Expiry: -1 });
    const [, reply] = await call({ Report: PASS_DISCARD_AND_EXPIRY | DISCARD_MSG, Expiry: 6000 });
    expect(reply).toMatchObject({
      Report: DISCARD_MSG,
      Expiry: expect.toSatisfy((tenths) => tenths > 5000 && tenths <= 6000),
    });
  });

  it('goes to ReplyToQ at ReplyToQMgr', async () => {
    expect((await call({ ReplyToQ: 'FAR', ReplyToQMgr: 'QM2' }, 'QM2'))[1].RemoteQName).toBe('FAR');
  });

  it('is persistent as its request was, unless its queue is temporary', async () => {
    expect((await call({ Persistence: 1 }))[1].Persistence).toBe(1);
    expect((await call({ Persistence: 1, ReplyToQ: 'TEMP' }, 'TEMP'))[1].Persistence).toBe(0);
  });

  it('is counted when its temporary queue is gone', async () => {
    ask({ ReplyToQ: 'AMQ.GONE' });
    await counted({
      undeliverable: 1,
      deadLettered: 0,
      lastError: 'A reply was dropped. Cannot put on AMQ.GONE. (2085 MQRC_UNKNOWN_OBJECT_NAME)',
    });
  });
});

describe('a request', () => {
  it.each([
    [37, 'ba 43 bb'],
    [500, '4a 43 5a'],
    [1047, 'ad 43 bd'],
    [819, '5b e4 5d'],
    [1208, '5b c3a4 5d'],
  ])('is read in CCSID %i, and answered in that of its rule', async (CodedCharSetId, bytes) => {
    expect((await call({ CodedCharSetId, Data: hex(bytes) }))[1]).toMatchObject({
      Data: hex('4a 43 5a'),
      CodedCharSetId: 500,
      Format: 'MQSTR',
    });
  });

  it('keeps its packed decimals', async () => {
    const [, reply] = await call({ CodedCharSetId: 37, Data: hex('d7c1 0015 255c') });
    expect(reply).toMatchObject({ Data: hex('d7c1 0015 255c 999d'), Format: '' });
  });

  it("is read past a JMS sender's RFH2 header, even a mainframe's, and answered with one only as its rule says", async () => {
    const folders = [
      '<mcd><Msd>jms_text</Msd></mcd>',
      '<jms><Cid>order-7</Cid></jms>',
      "<usr><region>süd</region><n dt='i4'>5</n></usr>",
    ]
      .map((xml) => Buffer.from(xml.padEnd(xml.length + ((4 - (Buffer.byteLength(xml) % 4)) % 4))))
      .flatMap((bytes) => [int32(bytes.length), bytes]);
    const length = Buffer.concat(folders).length + 36;
    const [ebcdicRfh, ebcdicMqstr] = [hex('d9c6c840'), hex('d4d8e2e3d9404040')];
    const header = [
      ebcdicRfh,
      ...[2, length, BIG_ENDIAN, 1208].map(int32),
      ebcdicMqstr,
      int32(0),
      int32(1208),
    ];
    const Data = Buffer.concat([...header, ...folders, Buffer.from('Grüße')]);
    const CorrelId = Buffer.from('order-7'.padEnd(24, '\0'));
    const [, reply] = await call({
      Format: 'MQHRF2',
      Encoding: BIG_ENDIAN,
      CodedCharSetId: 500,
      CorrelId,
      Data,
    });
    expect(reply).toMatchObject({
      Format: 'MQSTR',
      CodedCharSetId: 1208,
      CorrelId,
      Data: Buffer.from('Grüße 5 order-7'),
    });
    const other = Buffer.from(
      Data.toString('latin1').replace('region', 'legion').replace('region', 'legion'),
      'latin1',
    );
    const [, inKind] = await call({
      Format: 'MQHRF2',
      Encoding: BIG_ENDIAN,
      CodedCharSetId: 500,
      CorrelId,
      Data: other,
    });
    expect([inKind.Format, inKind.Data.toString()]).toEqual([
      'MQHRF2',
      expect.stringMatching(/<Cid>order-7<\/Cid>.*7$/s),
    ]);
  });

  it('is got again with a larger buffer after 2080', async () => {
    expect((await call({ Data: 'x'.repeat(200_000) }))[1].Data.toString()).toBe('200000');
  });

  it('is moved by its backout count, behind a dead-letter header', async () => {
    const [request, { Format, MsgId, Data }] = await call({ BackoutCount: 5, Data: 'poison' }, 'DEAD');
    expect([Format, MsgId]).toEqual(['MQDEAD', request.MsgId]);
    expect([
      Data.toString('latin1', 0, 4),
      Data.readInt32LE(8),
      Data.toString('latin1', 12, 108).split(/ +/),
    ]).toEqual(['DLH ', 2362, ['IN', 'QM1', '']]);
    expect(Data.toString()).toMatch(/It was backed out 5 times.*poison$/s);
    await counted({ poison: 1 });
  });

  it('is dead-lettered whole when its header is malformed, or discarded if it asks to be', async () => {
    const [, { Data }] = await call({ Format: 'MQHRF2', Data: 'RFH broken' }, 'DEAD');
    expect([Data.readInt32LE(8), Data.toString().endsWith('RFH broken')]).toEqual([2110, true]);
    ask({ Format: 'MQHRF2', Data: 'RFH broken', Report: DISCARD_MSG });
    await counted({ discarded: 1, deadLettered: 2 });
  });

  it('is waited for through any number of 2033s, with the control API answering', async () => {
    const { timeOuts } = manager;
    await eventually(() => expect(manager.timeOuts).toBeGreaterThan(timeOuts + 2));
    await counted({ reconnects: 0, inFlight: 0 });
  });

  it('is backed out, with no reply, when the responder is killed', async () => {
    const { length } = manager.units;
    ask({ Data: 'wait', BackoutCount: 4 });
    await counted({ inFlight: 1 });
    await stubs.crash('responder');
    expect((await manager.take('DEAD')).Data.readInt32LE(8)).toBe(2362);
    expect(manager.units.slice(length).flatMap(({ put }) => put.map(({ queue }) => queue))).toEqual(['DEAD']);
  });
});
