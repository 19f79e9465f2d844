// docmock raises two counters in Redis. One command is all that this needs of the protocol.
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import type { Logger } from 'pino';
import { messageOf, UsageError } from '../../../base/errors.js';

const COUNTERS = ['http_request', 'http_response'];
const DEFAULT_PORT = 6379;
const EVERY_MS = 250;
const TIMEOUT_MS = 2000;

export interface RedisAddress {
  host: string;
  port: number;
}

export function redisAddress(given: string): RedisAddress {
  const url = given.includes('://') ? given : `redis://${given}`;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol !== 'redis:' || parsed.password)
    throw new UsageError('REDIS must be HOST or HOST:PORT.');
  return { host: parsed.hostname.replace(/^\[|\]$/g, ''), port: Number(parsed.port || DEFAULT_PORT) };
}

const command = (...words: string[]) =>
  `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join('')}`;

async function raise(address: RedisAddress, by: number): Promise<void> {
  const socket = connect(address);
  socket.setTimeout(TIMEOUT_MS, () => socket.destroy(new Error('it did not answer')));
  try {
    await once(socket, 'connect');
    socket.write(COUNTERS.map((name) => command('INCRBY', name, String(by))).join(''));
    let answers = 0;
    for await (const line of createInterface({ input: socket })) {
      if (!line.startsWith(':')) throw new Error(line.slice(1));
      if (++answers === COUNTERS.length) return;
    }
    throw new Error('it closed the connection');
  } finally {
    socket.destroy();
  }
}

/** In batches, so that no request waits for Redis. Gives the function that sends what is left, and stops. */
export function countInRedis(address: RedisAddress, served: () => number, log: Logger): () => Promise<void> {
  let sent = 0;
  let failing = false;
  let sending: Promise<void> | undefined;

  async function send(): Promise<void> {
    const total = served();
    try {
      if (total > sent) await raise(address, total - sent);
      sent = total;
      failing = false;
    } catch (error) {
      if (!failing) log.warn(`Redis is not counting: ${messageOf(error)}. The counts are kept until it is.`);
      failing = true;
    }
  }

  const timer = setInterval(() => {
    sending ??= send().then(() => {
      sending = undefined;
    });
  }, EVERY_MS);
  return async () => {
    clearInterval(timer);
    await sending;
    await send();
  };
}
