import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { messageOf } from '../../../base/errors.js';
import { serverTls, type TlsMaterial } from '../../../tls/material.js';
import type { QueueManager } from '../broker/queue-manager.js';
import { MqError, REASON } from '../wire/reasons.js';
import { CSRF_HEADER, MAX_HEADER_BYTES, type RestVersion } from '../wire/rest.js';
import { RestFormatError } from '../wire/rest-properties.js';
import { runMqsc } from './admin.js';
import { type Exchange, HttpError, sendJson } from './exchange.js';
import { Messaging } from './messaging.js';

const MESSAGING =
  /^\/ibmmq\/rest\/v([123])\/messaging\/qmgr\/([^/]+)\/queue\/([^/]+)\/(message|messagelist)\/?$/;
const MQSC = /^\/ibmmq\/rest\/v([123])\/admin\/action\/qmgr\/([^/]+)\/(mqsc)\/?$/;
const OPERATIONS = new Map<string, keyof Messaging>([
  ['POST message', 'put'],
  ['DELETE message', 'get'],
  ['GET message', 'browse'],
  ['GET messagelist', 'list'],
]);
/** Any other reason is a 500, as IBM documents for a queue manager's errors. */
const STATUS_OF_REASON = new Map<number, number>([
  [REASON.NOT_AUTHORIZED, 401],
  [REASON.UNKNOWN_OBJECT_NAME, 404],
  [REASON.Q_MGR_NAME_ERROR, 404],
]);
/** Longer than load tools keep an idle connection, so that none is closed under a request. */
const HTTP_OPTIONS = { keepAliveTimeout: 300_000, maxHeaderSize: MAX_HEADER_BYTES };

function authenticate(manager: QueueManager, { headers, method }: IncomingMessage): void {
  const basic = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const [user = '', ...password] = Buffer.from(basic ?? '', 'base64')
    .toString()
    .split(':');
  if (!(basic ? manager.admits(user, password.join(':')) : manager.config.allowAnonymous))
    throw new MqError(
      REASON.NOT_AUTHORIZED,
      'Give the user and password that "stubctl env" prints, by basic authentication.',
    );
  if (method !== 'GET' && headers[CSRF_HEADER] === undefined)
    throw new HttpError(403, `Add the header ${CSRF_HEADER}, with any value.`);
}

function nameIn(segment = ''): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new HttpError(
      400,
      `Cannot read "${segment.slice(0, 60)}". In a URL, write the % of a name as %25.`,
    );
  }
}

async function answer(
  manager: QueueManager,
  messaging: Messaging,
  request: IncomingMessage,
  response: ServerResponse,
) {
  authenticate(manager, request);
  const [path = '', ...search] = (request.url ?? '').split('?');
  const [, version, queueManager, ...rest] = MESSAGING.exec(path) ?? MQSC.exec(path) ?? [];
  if (!version) throw new HttpError(404, 'Use /ibmmq/rest/v3/messaging/qmgr/NAME/queue/NAME/message.');
  if (nameIn(queueManager) !== manager.config.queueManager)
    throw new MqError(REASON.Q_MGR_NAME_ERROR, `This queue manager is named ${manager.config.queueManager}.`);

  const query = new URLSearchParams(search.join('?'));
  const exchange: Exchange = { manager, request, response, query, version: Number(version) as RestVersion };
  const wanted = `${request.method} ${rest.at(-1)}`;
  if (wanted === 'POST mqsc') return runMqsc(exchange);
  const operation = OPERATIONS.get(wanted);
  if (!operation) throw new HttpError(405, `${rest.at(-1)} does not take ${request.method}.`);
  return messaging[operation](exchange, manager.queue(nameIn(rest[0])));
}

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  if (error instanceof MqError) return STATUS_OF_REASON.get(error.reason) ?? 500;
  return error instanceof RestFormatError ? 400 : 500;
}

/** In the shape of IBM's errors, with our own words. */
function refuse(response: ServerResponse, error: unknown): void {
  const status = statusOf(error);
  const codes = error instanceof MqError && { completionCode: 2, reasonCode: error.reason };
  const challenge = status === 401 ? { 'www-authenticate': 'Basic realm="mq"' } : {};
  sendJson(response, status, { error: [{ type: 'rest', message: messageOf(error), ...codes }] }, challenge);
}

export function createRestServer(manager: QueueManager, tls: TlsMaterial | undefined): Server {
  const messaging = new Messaging();
  function listener(request: IncomingMessage, response: ServerResponse): void {
    answer(manager, messaging, request, response).catch((error: unknown) => {
      // Many clients send credentials only once they are challenged, which is no mistake.
      if (request.headers.authorization || statusOf(error) !== 401) manager.noteRefusal(messageOf(error));
      refuse(response, error);
    });
  }
  return tls
    ? createTlsServer({ ...HTTP_OPTIONS, ...serverTls(tls) }, listener)
    : createServer(HTTP_OPTIONS, listener);
}
