// What the tcp and udp steps and sensors share.
import { createSocket, type Socket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import { z } from 'zod';
import { choice, wholeNumber } from '../../base/values.js';
import { LOOPBACK } from '../../environment/addresses.js';
import type { Context, Result } from '../plugin.js';
import { textAndJson } from './received.js';

export const addressKeys = {
  host: z.string().default(LOOPBACK).describe('By default 127.0.0.1.'),
  port: wholeNumber(1, 65_535).describe('Its number.'),
};

export const socketKeys = {
  ...addressKeys,
  encoding: choice(['utf8', 'hex', 'base64'])
    .default('utf8')
    .describe('How bytes are written here: utf8, hex or base64.'),
};

type Encoding = z.output<typeof socketKeys.encoding>;

export const SOCKET_RESULTS = ['body', 'bodyjson', 'size'];

const WELL_FORMED = { utf8: /^/, hex: /^(?:[\da-f]{2})*$/i, base64: /^[\w+/-]*={0,2}$/ };

/** Node.js would drop what it cannot decode, without a word. */
export function bytesOf(text: string, encoding: Encoding): Buffer {
  const written = encoding === 'utf8' ? text : text.replace(/\s/g, '');
  const bytes = Buffer.from(written, encoding);
  if (!WELL_FORMED[encoding].test(written) || (text !== '' && bytes.length === 0))
    throw new Error(`${JSON.stringify(text)} is not ${encoding}.`);
  return bytes;
}

export const bytesResult = (bytes: Buffer, encoding: Encoding): Result => ({
  ...textAndJson('body', bytes.toString(encoding)),
  size: bytes.length,
});

export function udpSocket(host: string, { defer }: Context): Socket {
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  defer(() => new Promise<void>((resolve) => socket.close(resolve)));
  return socket;
}
