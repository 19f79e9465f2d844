import { z } from 'zod';
import { flag } from '../base/values.js';

const settings = z.strictObject({
  cert: z.string().optional().describe('A PEM certificate, followed by any intermediates.'),
  key: z.string().optional().describe("The certificate's PEM key."),
  pkcs12: z.string().optional().describe('A .p12 or .pfx file, instead of "cert" and "key".'),
  password: z.string().optional().describe('Opens "pkcs12" or an encrypted "key".'),
  ca: z.string().optional().describe('The PEM certificate that clients must trust.'),
  hosts: z.array(z.string()).optional().describe('More names for a generated certificate.'),
  mutual: flag.optional().describe('Clients must show a certificate.'),
  clientCa: z
    .string()
    .optional()
    .describe('The PEM authority that signs client certificates. Implies "mutual".'),
});

export type TlsSettings = z.output<typeof settings>;

/** The `tls` key of any kind that listens. Hand its value to `loadTls`. */
export const tls = z
  .union([flag, settings])
  .optional()
  .describe('Serve over TLS: true for a generated certificate, or your own files.');
