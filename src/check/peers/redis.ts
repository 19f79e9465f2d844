import type * as Redis from '@redis/client';
import { z } from 'zod';
import { decodeText } from '../../base/text.js';
import { textOf } from '../json.js';
import { loadPeer } from '../peer.js';
import { type Context, defineSensor, defineStep } from '../plugin.js';
import { readNamed } from '../steps/files.js';
import { textAndJson } from '../steps/received.js';
import { urlWith } from '../urls.js';
import { CONNECT_MS, cannotConnect, explaining, reportedElsewhere } from './connecting.js';

const redisUrl = urlWith('redis', 'rediss');
const dialURL = redisUrl
  .optional()
  .describe('redis://USER:PASSWORD@HOST:PORT/DATABASE. By default the variable redis.dialURL.');

async function connect(given: string | undefined, context: Context, lost: (error: Error) => void) {
  const url = given ?? textOf(context.variable('redis.dialURL'));
  if (!redisUrl.safeParse(url).success)
    throw new Error('Give "dialURL", or the variable redis.dialURL, as redis://HOST:PORT.');
  const { createClient } = await loadPeer<typeof Redis>('@redis/client', context);
  // The older protocol gives a hash as the flat list that Venom's suites expect.
  const client = createClient({
    url,
    RESP: 2,
    socket: { reconnectStrategy: false, connectTimeout: CONNECT_MS },
  });
  client.on('error', lost);
  context.defer(() => client.isOpen && client.destroy());
  await client.connect().catch(cannotConnect('Redis', new URL(url).host));
  return client;
}

async function wordsOf(lines: string[]): Promise<string[][]> {
  const { split } = await import('shlex');
  const commands = lines.filter((line) => line.trim() !== '');
  return commands.map((line, index) => {
    try {
      return split(line);
    } catch (error) {
      return explaining(`Cannot read command ${index + 1}.`)(error);
    }
  });
}

const responseOf = (reply: unknown): unknown =>
  Array.isArray(reply) ? reply.map(responseOf) : (reply ?? '');

export const redis = defineStep({
  name: 'redis',
  description: 'Runs Redis commands. Needs the package @redis/client.',
  keys: {
    dialURL,
    commands: z.array(z.string()).default([]).describe('Each is split into words as a shell would.'),
    path: z.string().optional().describe('A file with one command a line, in place of "commands".'),
  },
  results: ['commands'],
  async run({ dialURL: url, commands, path }, context) {
    const lines = path ? decodeText(await readNamed(path, context)).split(/\r\n?|\n/) : commands;
    const words = await wordsOf(lines);
    if (words.length === 0) throw new Error('Give "commands", or the "path" of a file that has some.');
    const client = await connect(url, context, reportedElsewhere);
    const results = [];
    for (const [index, [name = '', ...args]] of words.entries()) {
      const reply = await client
        .sendCommand([name, ...args])
        .catch(explaining(`Command ${index + 1} (${name}) failed.`));
      results.push({ name, args, response: responseOf(reply) });
    }
    return { commands: results };
  },
});

export const redisSensor = defineSensor({
  name: 'redis',
  description: 'Waits for a message on a Redis channel. Needs the package @redis/client.',
  keys: {
    dialURL,
    channels: z.array(z.string()).min(1).describe('Their names, or patterns such as orders.*.'),
  },
  results: ['channel', 'body', 'bodyjson'],
  async arm({ dialURL: url, channels }, context) {
    const client = await connect(url, context, context.failed);
    await client.pSubscribe(channels, (body, channel) =>
      context.heard({ channel, ...textAndJson('body', body) }),
    );
  },
});
