import { z } from 'zod';
import { bytes, choice, flag, port, wholeNumber } from '../../base/values.js';
import { tls } from '../../tls/schema.js';
import { MAX_MESSAGE_BYTES } from './wire/message.js';

/** IBM's rule. It leaves no way for a name to break out of its quotes in MQSC. */
function objectName(longest: number) {
  const complaint = `Expected up to ${longest} letters, digits, ".", "_", "/" or "%", as IBM MQ requires.`;
  return z.string().regex(new RegExp(`^[\\w./%]{1,${longest}}$`), complaint);
}

function urlOf(example: string, ...protocols: string[]) {
  const fits = (text: string) => {
    if (!URL.canParse(text)) return false;
    const { protocol, hostname, username, password, search } = new URL(text);
    return protocols.includes(protocol) && hostname !== '' && !username && !password && !search;
  };
  return z.string().refine(fits, `Expected a URL such as ${example}, with no credentials in it.`);
}

const line = z.string().regex(/^\P{Cc}+$/u, 'Expected one line of text.');
const userName = z.string().regex(/^[^\p{Cc}:]+$/u, 'Expected a name with no colon in it.');

const limitKeys = {
  maxDepth: wholeNumber(1, 999_999_999)
    .optional()
    .describe('The most messages that a queue holds. By default 500,000.'),
  maxMessageSize: bytes
    .refine((size) => size >= 1 && size <= MAX_MESSAGE_BYTES, 'Expected a size from 1 byte to 100MB.')
    .optional()
    .describe('The largest body that a queue takes. By default 4MB.'),
};

const queue = z.union([
  objectName(48),
  z.strictObject({ name: objectName(48).describe("The queue's name."), ...limitKeys }),
]);

export const keys = {
  engine: choice(['auto', 'embedded', 'ibm-mq', 'external'])
    .default('auto')
    .describe('What serves it. auto is embedded on the local runtime, and ibm-mq on Docker.'),
  queueManager: objectName(48).default('QM1').describe("The queue manager's name."),
  queues: z
    .array(queue)
    .optional()
    .describe('Names, or maps of a name and its own limits. By default DEV.QUEUE.1 to DEV.QUEUE.3.'),
  deadLetterQueue: objectName(48)
    .optional()
    .describe('Takes what cannot be processed. By default DEV.DEAD.LETTER.QUEUE.'),
  ...limitKeys,
  maxStorage: bytes.optional().describe('embedded: the most that all queues hold together. By default 1GB.'),
  port: port.optional().describe("The port of AMQP (embedded) or of the channels' listener (ibm-mq)."),
  restPort: port.optional().describe('The port of the REST API.'),
  user: userName.optional().describe("The applications' user. By default app."),
  password: line.optional().describe('Its password. By default a generated one.'),
  adminUser: userName.optional().describe('The user of the administrative REST API. By default admin.'),
  adminPassword: line.optional().describe('Its password. By default a generated one.'),
  allowAnonymous: flag.optional().describe('embedded: also let in clients that give no credentials.'),
  tls,
  image: z.string().min(1).optional().describe("ibm-mq: replaces IBM's developer image."),
  acceptLicense: flag.optional().describe("ibm-mq: you accept the licence of IBM's image."),
  mqsc: z.string().optional().describe('ibm-mq: a file of MQSC commands, run after the generated ones.'),
  amqpUrl: urlOf('amqp://mq.example.com:5672', 'amqp:', 'amqps:')
    .optional()
    .describe('external: its AMQP 1.0 listener.'),
  restUrl: urlOf('https://mq.example.com:9443/ibmmq/rest', 'http:', 'https:')
    .optional()
    .describe('external: its REST API, up to and including /ibmmq/rest.'),
  connectionName: z
    .string()
    .regex(
      /^[\w.:-]+(\(\d{1,5}\))?(, ?[\w.:-]+(\(\d{1,5}\))?)*$/,
      'Expected host(port), such as mq.example.com(1414).',
    )
    .refine(
      (text) => !/(^|, ?)[\w.-]+:\d+($|,)/.test(text),
      'Write the port in brackets: mq.example.com(1414).',
    )
    .optional()
    .describe("external: the channels' listener, as host(port)."),
  channel: objectName(20).optional().describe('external: the server-connection channel.'),
  cipherSpec: z
    .string()
    .regex(/^\w{1,32}$/, 'Expected a cipher spec, such as ANY_TLS12_OR_HIGHER.')
    .optional()
    .describe("external: the channel's cipher spec, if it needs TLS."),
};
