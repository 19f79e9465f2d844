import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { connect, createServer } from 'node:tls';
import forge from 'node-forge';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { parseDocument } from '../../src/manifest/document.js';
import { Source } from '../../src/manifest/source.js';
import { generateTls } from '../../src/tls/generate.js';
import { loadTls } from '../../src/tls/load.js';
import { clientTls, serverTls } from '../../src/tls/material.js';
import { tls } from '../../src/tls/schema.js';
import { isUntrusted } from '../../src/tls/untrusted.js';
import { folderWith } from '../support/folder.js';

let material;
let folder;

beforeAll(async () => {
  material = await generateTls({ hosts: ['127.0.0.1', 'web'], mutual: true });
  const { pki, pkcs12, asn1 } = forge;
  const chain = [material.ca, material.cert].map((pem) => pki.certificateFromPem(pem));
  const store = pkcs12.toPkcs12Asn1(pki.privateKeyFromPem(material.key), chain, 'open', {
    generateLocalKeyId: false,
  });
  const encryption = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'open' };
  folder = folderWith({
    'tls.crt': material.cert.replaceAll('\n', '\r\n'),
    'tls.key': createPrivateKey(material.key).export(encryption),
    'other.key': material.clientKey,
    'ca.crt': material.ca,
    'store.p12': Buffer.from(asn1.toDer(store).getBytes(), 'binary'),
  });
});

async function read(yaml) {
  const source = Source.of(parseDocument(yaml, { origin: 'stubs.yml', folder }));
  const plan = await loadTls(source.parse(tls), source);
  return { plan, problems: source.findings.problems.map(({ message }) => message) };
}

async function dial(served, client) {
  const server = createServer(serverTls(served), (socket) => socket.end('hello')).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return text(connect({ host: '127.0.0.1', port: server.address().port, ...client }));
}

const greeting = (served, client) => dial(served, client).catch((error) => error.code);

it('tells an unknown authority from a wrong host name', async () => {
  const withChain = { ...material, cert: material.cert + material.ca };
  expect(await dial({ key: material.key, cert: material.cert }, {}).catch(isUntrusted)).toBe(true);
  expect(await dial(withChain, {}).catch(isUntrusted)).toBe(true);
  expect(await dial(material, { ...clientTls(material), servername: 'other' }).catch(isUntrusted)).toBe(
    false,
  );
});

it('generates certificates that verify, and that demand one from the client', async () => {
  expect(await greeting(material, clientTls(material))).toBe('hello');
  expect(await greeting(material, { ...clientTls(material), servername: 'web' })).toBe('hello');
  expect(await greeting(material, { ...clientTls(material), servername: 'other' })).toBe(
    'ERR_TLS_CERT_ALTNAME_INVALID',
  );
  expect(await greeting(material, { ca: material.ca })).not.toBe('hello');
});

it.each([
  '{ cert: tls.crt, key: tls.key, ca: ca.crt, password: open }',
  '{ pkcs12: store.p12, password: open }',
])('serves from %s', async (yaml) => {
  const { plan } = await read(yaml);
  expect(await greeting(plan.given, clientTls(plan.given))).toBe('hello');
});

it.each([
  ['{ cert: tls.crt, key: other.key }', 'The key does not belong to the certificate.'],
  ['{ cert: tls.crt, key: tls.key }', 'Not a PEM key, or "password" does not open it'],
  ['{ cert: tls.key, key: other.key }', 'tls.key holds no PEM certificate.'],
  ['{ cert: tls.crt }', 'Expected the path of a file.'],
  ['{ key: other.key }', 'Expected the path of a file.'],
  ['{ pkcs12: store.p12, password: wrong }', 'Not a PKCS #12 file, or "password" does not open it'],
  ['{ cert: tls.crt, key: tls.key, password: open, mutual: true }', 'Add "clientCa"'],
])('refuses %s', async (yaml, message) => {
  expect(await read(yaml)).toEqual({ plan: undefined, problems: [expect.stringContaining(message)] });
});
