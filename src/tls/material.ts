/** PEM text. */
export interface TlsMaterial {
  key: string;
  /** The server's certificate, then any intermediates. */
  cert: string;
  /** What clients must trust, unless the system already does. */
  ca?: string;
  /** Present when clients must show a certificate that this signed. */
  clientCa?: string;
  /** A certificate that `clientCa` accepts. */
  clientCert?: string;
  clientKey?: string;
}

export type TlsRole = keyof TlsMaterial;

/** Generating is random, so a plan only asks for it. */
export type TlsPlan =
  { generate: { mutual: boolean; hosts: string[]; clientCa?: string } } | { given: TlsMaterial };

export function isMutual(plan: TlsPlan): boolean {
  return 'generate' in plan ? plan.generate.mutual : plan.given.clientCa !== undefined;
}

/** What a client of a stub needs, named as `tls.connect` takes it. */
export interface ClientTls {
  ca?: string;
  cert?: string;
  key?: string;
}

export function clientTls({ ca, clientCert, clientKey }: TlsMaterial): ClientTls {
  return { ca, cert: clientCert, key: clientKey };
}

/** Options for `tls.createServer` and its relatives. */
export function serverTls({ key, cert, clientCa }: TlsMaterial) {
  const mutual = clientCa !== undefined;
  return { key, cert, ca: clientCa, requestCert: mutual, rejectUnauthorized: mutual };
}
