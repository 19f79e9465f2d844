import { randomBytes } from 'node:crypto';
import { copyFile, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { messageOf, StubctlError } from '../../../../base/errors.js';
import type { ClientTls } from '../../../../tls/material.js';
import type { Peer } from '../../../../worker/spec.js';
import type { TransportContext } from '../open.js';
import type { MqiSettings } from '../settings.js';
import type { ChannelSettings } from './protocol.js';

/** The newest that both ends have. */
const DEFAULT_CIPHER_SPEC = 'ANY_TLS12_OR_HIGHER';
const LABEL = 'stubctl';
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

type KeyStore = Omit<NonNullable<ChannelSettings['tls']>, 'cipherSpec'>;

/** IBM's client takes no PEM files, so those of the `mq` stub become a PKCS #12 file. */
async function fromPem({ ca = '', cert = '', key }: ClientTls, stem: string): Promise<KeyStore> {
  const { asn1, pki, pkcs12 } = (await import('node-forge')).default;
  const password = randomBytes(16).toString('hex');
  try {
    const chain = Array.from(`${cert}${ca}`.matchAll(CERTIFICATE), ([pem]) => pki.certificateFromPem(pem));
    const options = {
      algorithm: '3des',
      friendlyName: LABEL,
      generateLocalKeyId: key !== undefined,
    } as const;
    const store = pkcs12.toPkcs12Asn1(key ? pki.privateKeyFromPem(key) : null, chain, password, options);
    await writeFile(`${stem}.p12`, Buffer.from(asn1.toDer(store).getBytes(), 'binary'), { mode: 0o600 });
  } catch (error) {
    throw new StubctlError(
      `Cannot make a key store, which takes RSA certificates: ${messageOf(error)} Give "mqi.keyStore".`,
    );
  }
  return { keyRepository: `${stem}.p12`, password, certificateLabel: key && LABEL };
}

async function keyStoreOf(peer: Peer, settings: MqiSettings, { file }: TransportContext): Promise<KeyStore> {
  const { keyStore, stash, keyStorePassword: password, certificateLabel } = settings;
  const stem = file(`keys-${randomBytes(4).toString('hex')}`);
  if (!keyStore) return peer.tls?.ca || peer.tls?.cert ? fromPem(peer.tls, stem) : { certificateLabel };
  // The client looks for the stash file beside the store, and adds ".kdb" to a name by itself.
  const isKdb = extname(keyStore).toLowerCase() === '.kdb';
  await copyFile(file(keyStore), `${stem}${isKdb ? '.kdb' : '.p12'}`);
  if (stash) await copyFile(file(stash), `${stem}.sth`);
  return { keyRepository: isKdb ? stem : `${stem}.p12`, password, certificateLabel };
}

export async function channelOf(
  peer: Peer,
  settings: MqiSettings,
  context: TransportContext,
): Promise<ChannelSettings> {
  const { queueManager = '', connectionName = '', channel = '', user, password } = peer.fields;
  const cipherSpec =
    settings.cipherSpec ?? peer.fields.cipherSpec ?? (settings.keyStore && DEFAULT_CIPHER_SPEC);
  const tls = cipherSpec ? { cipherSpec, ...(await keyStoreOf(peer, settings, context)) } : undefined;
  return {
    packageFolder: settings.packageFolder,
    queueManager,
    connectionName,
    channel,
    user,
    password,
    tls,
  };
}
