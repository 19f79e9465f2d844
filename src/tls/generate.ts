import { generateKeyPair, randomBytes } from 'node:crypto';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import forge from 'node-forge';
import type { TlsMaterial } from './material.js';

const { pki, md } = forge;

const DAY_MS = 86_400_000;
/** The longest that Apple's systems accept from a private authority. */
const LIFETIME_DAYS = 824;
const ALT_NAME = { dns: 2, ip: 7 };

interface Issued {
  certificate: forge.pki.Certificate;
  privateKey: forge.pki.rsa.PrivateKey;
  cert: string;
  key: string;
}

// RSA, because IBM MQ's default cipher specs need it.
async function issue(commonName: string, extensions: object[], issuer?: Issued): Promise<Issued> {
  const pair = await promisify(generateKeyPair)('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const privateKey = pki.privateKeyFromPem(pair.privateKey);
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.publicKeyFromPem(pair.publicKey);
  certificate.serialNumber = `01${randomBytes(15).toString('hex')}`;
  certificate.validity.notBefore = new Date(Date.now() - DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + LIFETIME_DAYS * DAY_MS);
  certificate.setSubject([{ name: 'commonName', value: commonName }]);
  const signer = issuer?.certificate ?? certificate;
  certificate.setIssuer(signer.subject.attributes);
  certificate.setExtensions([
    ...extensions,
    { name: 'subjectKeyIdentifier' },
    { name: 'authorityKeyIdentifier', keyIdentifier: signer.generateSubjectKeyIdentifier().getBytes() },
  ]);
  certificate.sign(issuer?.privateKey ?? privateKey, md.sha256.create());
  const cert = pki.certificateToPem(certificate).replaceAll('\r', '');
  return { certificate, privateKey, cert, key: pair.privateKey };
}

function leafExtensions(usage: object): object[] {
  return [
    { name: 'basicConstraints', cA: false },
    { name: 'keyUsage', critical: true, digitalSignature: true, keyEncipherment: true },
    { name: 'extKeyUsage', ...usage },
  ];
}

/** A server certificate under an authority of its own, whose key is thrown away: trusting it trusts nothing else. */
export async function generateTls(wanted: {
  hosts: string[];
  mutual: boolean;
  clientCa?: string;
}): Promise<TlsMaterial> {
  const authority = await issue(`stubctl authority ${randomBytes(4).toString('hex')}`, [
    { name: 'basicConstraints', critical: true, cA: true },
    { name: 'keyUsage', critical: true, keyCertSign: true, cRLSign: true },
  ]);
  const altNames = wanted.hosts.map((host) =>
    isIP(host) ? { type: ALT_NAME.ip, ip: host } : { type: ALT_NAME.dns, value: host },
  );
  const serverExtensions = [...leafExtensions({ serverAuth: true }), { name: 'subjectAltName', altNames }];
  const [server, client] = await Promise.all([
    issue('stubctl server', serverExtensions, authority),
    wanted.mutual ? issue('stubctl client', leafExtensions({ clientAuth: true }), authority) : undefined,
  ]);
  return {
    key: server.key,
    cert: server.cert,
    ca: authority.cert,
    clientCa: client && `${wanted.clientCa ?? ''}${authority.cert}`,
    clientCert: client?.cert,
    clientKey: client?.key,
  };
}
