import { createPrivateKey, X509Certificate } from 'node:crypto';
import { messageOf } from '../base/errors.js';
import type { Source } from '../manifest/source.js';
import type { TlsPlan } from './material.js';
import type { TlsSettings } from './schema.js';

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

interface Identity {
  key: string;
  certificates: X509Certificate[];
}

const pemOf = (certificates: X509Certificate[]) => certificates.map(String).join('') || undefined;

async function readCertificates(source: Source): Promise<X509Certificate[]> {
  const text = await source.text();
  if (text === undefined) return [];
  try {
    const certificates = (text.match(PEM_CERTIFICATE) ?? []).map((pem) => new X509Certificate(pem));
    if (certificates.length === 0)
      source.problem(`${source.written} holds no PEM certificate. Convert it to PEM.`);
    return certificates;
  } catch (error) {
    source.problem(`${source.written} holds a damaged certificate: ${messageOf(error)}.`);
    return [];
  }
}

const readOptionalPem = async (source: Source) =>
  source.type ? pemOf(await readCertificates(source)) : undefined;

async function readPem({ password }: TlsSettings, source: Source): Promise<Identity | undefined> {
  const certificates = await readCertificates(source.at('cert'));
  const text = await source.at('key').text();
  if (text === undefined || certificates.length === 0) return undefined;
  try {
    const key = createPrivateKey({ key: text, passphrase: password ?? '' });
    return { key: key.export({ type: 'pkcs8', format: 'pem' }).toString(), certificates };
  } catch (error) {
    return source.at('key').problem(`Not a PEM key, or "password" does not open it: ${messageOf(error)}.`);
  }
}

async function readPkcs12({ password }: TlsSettings, source: Source): Promise<Identity | undefined> {
  const bytes = await source.at('pkcs12').bytes();
  if (bytes === undefined) return undefined;
  const { openPkcs12 } = await import('./pkcs12.js');
  try {
    return openPkcs12(bytes, password ?? '');
  } catch (error) {
    return source
      .at('pkcs12')
      .problem(`Not a PKCS #12 file, or "password" does not open it: ${messageOf(error)}`);
  }
}

/** Reads and checks a stub's `tls` key, which `source` is. Undefined means no TLS, or a noted problem. */
export async function loadTls(
  declared: boolean | TlsSettings | undefined,
  source: Source,
): Promise<TlsPlan | undefined> {
  if (!declared) return undefined;
  const settings = declared === true ? {} : declared;
  const clientCa = await readOptionalPem(source.at('clientCa'));
  const mutual = settings.mutual === true || clientCa !== undefined;
  const hasPem = settings.cert !== undefined || settings.key !== undefined;
  if (!hasPem && settings.pkcs12 === undefined)
    return { generate: { mutual, clientCa, hosts: settings.hosts ?? [] } };
  if (hasPem && settings.pkcs12 !== undefined)
    return source.problem('Give "pkcs12", or "cert" and "key", not both.');

  const identity = await (hasPem ? readPem : readPkcs12)(settings, source);
  if (!identity) return undefined;
  const key = createPrivateKey(identity.key);
  const leaf = identity.certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (!leaf)
    return source.problem(
      'The key does not belong to the certificate. Check that both files are of one pair.',
    );
  const chain = [leaf, ...identity.certificates.filter((certificate) => certificate !== leaf)];
  const isRoot = (certificate: X509Certificate) => certificate.subject === certificate.issuer;
  const ca = (await readOptionalPem(source.at('ca'))) ?? pemOf(chain.filter(isRoot));
  if (mutual && (clientCa ?? ca) === undefined) {
    return source
      .at('mutual')
      .problem('Add "clientCa": the authority that signs the clients\' certificates.');
  }
  const cert = chain.filter((certificate) => certificate === leaf || !isRoot(certificate)).join('');
  return { given: { key: identity.key, cert, ca, clientCa: mutual ? (clientCa ?? ca) : undefined } };
}
