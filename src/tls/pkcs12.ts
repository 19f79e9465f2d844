import { createPrivateKey, X509Certificate } from 'node:crypto';
import forge from 'node-forge';

const { asn1, pki, pkcs12 } = forge;

const derOf = (value: forge.asn1.Asn1) => Buffer.from(asn1.toDer(value).getBytes(), 'binary');

/** Node.js can serve from a PKCS #12 file but not give out its parts, which other servers need as PEM. */
export function openPkcs12(
  bytes: Buffer,
  password: string,
): { key: string; certificates: X509Certificate[] } {
  const store = pkcs12.pkcs12FromAsn1(asn1.fromDer(bytes.toString('binary')), password);
  const bags = store.safeContents.flatMap((contents) => contents.safeBags);
  // forge decodes only RSA. For any other algorithm it leaves the bag's ASN.1.
  const certificates = bags
    .filter((bag) => bag.type === pki.oids.certBag)
    .map((bag) => new X509Certificate(derOf(bag.cert ? pki.certificateToAsn1(bag.cert) : bag.asn1)));
  const keyBag = bags.find(
    (bag) => bag.type === pki.oids.pkcs8ShroudedKeyBag || bag.type === pki.oids.keyBag,
  );
  if (!keyBag) throw new Error('It holds no private key.');
  const info = keyBag.key ? pki.wrapRsaPrivateKey(pki.privateKeyToAsn1(keyBag.key)) : keyBag.asn1;
  const key = createPrivateKey({ key: derOf(info), format: 'der', type: 'pkcs8' });
  return { key: key.export({ type: 'pkcs8', format: 'pem' }).toString(), certificates };
}
