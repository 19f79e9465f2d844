import { z } from 'zod';
import { choice, flag } from '../../../base/values.js';
import { TRANSPORTS } from './settings.js';

const mqi = z.strictObject({
  cipherSpec: z
    .string()
    .regex(/^\w{1,32}$/, 'Expected a name such as ANY_TLS13_OR_HIGHER.')
    .optional()
    .describe("The channel's SSLCIPH."),
  keyStore: z
    .string()
    .regex(/\.(kdb|p12|pfx)$/i, 'Expected a .kdb, .p12 or .pfx file.')
    .optional()
    .describe('A .kdb or .p12 file with the certificates to trust, and any of our own.'),
  keyStorePassword: z.string().optional().describe('Opens a key store that has no .sth file beside it.'),
  certificateLabel: z.string().max(64).optional().describe('Which certificate of the key store to show.'),
});

/** Spread these into the keys of a kind that connects to an `mq` stub, and hand their values to `loadTransport`. */
export const transportKeys = {
  transport: choice(TRANSPORTS)
    .optional()
    .describe('By default amqp for the embedded engine, and mqi for ibm-mq.'),
  mqi: mqi.optional().describe('TLS for the mqi transport.'),
  acceptLicense: flag
    .optional()
    .describe("For mqi on Docker: you accept the licence of IBM's client. By default as the mq stub says."),
};
