import { Socket } from 'node:net';
import type * as Nodemailer from 'nodemailer';
import { z } from 'zod';
import { flag, wholeNumber } from '../../base/values.js';
import { loadPeer } from '../peer.js';
import { defineStep } from '../plugin.js';
import { CONNECT_MS, explaining } from './connecting.js';

export const mailServerKeys = {
  withtls: flag
    .default(false)
    .describe('TLS from the start. Without it, STARTTLS is used if the server offers it.'),
  host: z.string().describe('The server.'),
  port: wholeNumber(1, 65_535).optional().describe('By default the standard one.'),
  user: z.string().default('').describe('To log in as.'),
  password: z.string().default('').describe('Of that user.'),
};

export const smtp = defineStep({
  name: 'smtp',
  description: 'Sends a mail. Needs the package nodemailer.',
  keys: {
    ...mailServerKeys,
    from: z.string().min(1).describe('The sender.'),
    to: z.string().min(1).describe('The recipients, with commas between them.'),
    subject: z.string().default('').describe('Its subject.'),
    body: z.string().default('').describe('Its text.'),
  },
  async run({ withtls, host, port = withtls ? 465 : 25, user, password, body, ...headers }, context) {
    const { createTransport } = await loadPeer<typeof Nodemailer>('nodemailer', context);
    // The client has no way to stop a mail that is under way, but it takes our socket.
    const socket = new Socket();
    context.defer(() => socket.destroy());
    const transport = createTransport({
      host,
      port,
      socket,
      secure: withtls,
      // As in Venom: test servers have certificates of their own making.
      tls: { rejectUnauthorized: false },
      auth: user && password ? { user, pass: password } : undefined,
      connectionTimeout: CONNECT_MS,
      greetingTimeout: CONNECT_MS,
    });
    const { rejected } = await transport
      .sendMail({ ...headers, text: body })
      .catch(explaining(`Cannot send the mail through ${host}:${port}.`));
    if (rejected.length > 0) throw new Error(`The server refused the mail for ${rejected.join(', ')}.`);
    return {};
  },
});
