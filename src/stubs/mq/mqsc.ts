// Pure. Every name has passed `objectName`, so none can hold a quote; unquoted, MQSC would put it in upper case.
import { isMutual } from '../../tls/material.js';
import { APP_USER, type MqConfig } from './config.js';
import { MAX_MESSAGE_BYTES } from './wire/message.js';

export const APP_CHANNEL = 'DEV.APP.SVRCONN';
export const CIPHER_SPEC = 'ANY_TLS12_OR_HIGHER';

const ADMIN_CHANNEL = 'DEV.ADMIN.SVRCONN';
const IBM_DEFAULT_MESSAGE_BYTES = 4 * 1024 ** 2;
/** IBM counts a message's properties and headers against the limit of a channel. */
const HEADER_ROOM_BYTES = 64 * 1024;
/** The model of temporary queues, and the names that they get. */
const TEMPORARY_PROFILES = ['SYSTEM.DEFAULT.MODEL.QUEUE', 'AMQ.**'];

function grant(profile: string): string {
  return `SET AUTHREC PROFILE('${profile}') OBJTYPE(QUEUE) PRINCIPAL('${APP_USER}') AUTHADD(BROWSE,DSP,GET,INQ,PUT)`;
}

/** Given a certificate, the image asks for TLS on its channels. It always gets one, for REST, so this decides. */
function channelTls({ tls }: MqConfig): string {
  if (!tls) return "SSLCIPH(' ')";
  return `SSLCIPH('${CIPHER_SPEC}') SSLCAUTH(${isMutual(tls) ? 'REQUIRED' : 'OPTIONAL'})`;
}

/** Runs at every start, after the image's own scripts. `REPLACE` keeps the messages of a queue that exists. */
export function mqscOf(config: MqConfig): string {
  const { definitions, deadLetterQueue } = config;
  const needed = definitions.map(({ maxMessageBytes }) => maxMessageBytes + HEADER_ROOM_BYTES);
  const largest = Math.min(MAX_MESSAGE_BYTES, Math.max(IBM_DEFAULT_MESSAGE_BYTES, ...needed));
  const commands = [
    `ALTER QMGR DEADQ('${deadLetterQueue}') MAXMSGL(${largest})`,
    ...definitions.flatMap(({ name, maxDepth, maxMessageBytes }) => [
      `DEFINE QLOCAL('${name}') MAXDEPTH(${maxDepth}) MAXMSGL(${maxMessageBytes}) REPLACE`,
      grant(name),
    ]),
    ...TEMPORARY_PROFILES.map(grant),
    ...[APP_CHANNEL, ADMIN_CHANNEL].map(
      (name) => `ALTER CHANNEL('${name}') CHLTYPE(SVRCONN) MAXMSGL(${largest}) ${channelTls(config)}`,
    ),
  ];
  return `${commands.join('\n')}\n`;
}
