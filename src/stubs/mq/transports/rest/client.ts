import { Agent as HttpAgent, type IncomingMessage, request } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../../../base/errors.js';
import type { Peer } from '../../../../worker/spec.js';
import { MqError, REASON, withoutReason } from '../../wire/reasons.js';
import {
  CSRF_HEADER,
  fromRest,
  MAX_HEADER_BYTES,
  queuePath,
  toRestHeaders,
  writeCorrelationId,
} from '../../wire/rest.js';
import { textOf } from '../code-pages.js';
import { broken, type Message, type Put, type Wanted } from '../transport.js';

/** The first to carry properties, priority and an application's own correlation ids. It needs IBM MQ 9.3. */
const VERSION = 3;
const ANSWER_TIMEOUT_MS = 30_000;
const MOST_SOCKETS = 64;
/** A kept socket is dropped before a server would, so that no call is sent on one that is closing. */
const IDLE_SOCKET_MS = 4000;

const REASON_BY_STATUS = new Map<number, number>([
  [401, REASON.NOT_AUTHORIZED],
  [403, REASON.NOT_AUTHORIZED],
  [404, REASON.UNKNOWN_OBJECT_NAME],
  [502, REASON.CONNECTION_BROKEN],
  [503, REASON.CONNECTION_BROKEN],
]);

interface Call {
  method: 'POST' | 'DELETE';
  queue: string;
  resource: string;
  headers?: Record<string, string>;
  body?: string;
  waitMs?: number;
}

function refusal({ method, queue }: Call, status: number, body: string): MqError {
  const reason = /"reasonCode"\s*:\s*(\d+)/.exec(body)?.[1];
  const said = /"message"\s*:\s*"((?:[^"\\]|\\.){1,300})/.exec(body)?.[1] ?? `HTTP status ${status}.`;
  return new MqError(
    Number(reason) || (REASON_BY_STATUS.get(status) ?? REASON.UNEXPECTED_ERROR),
    `Cannot ${method === 'POST' ? 'put on' : 'get from'} ${queue}: ${withoutReason(said)}`,
  );
}

function decoded(response: IncomingMessage, body: Buffer): string {
  const charset = /charset="?([\w-]+)/i.exec(response.headers['content-type'] ?? '')?.[1] ?? 'utf-8';
  return new TextDecoder(charset, { ignoreBOM: true }).decode(body);
}

/** IBM's messaging REST API. Its idle sockets do not keep a process alive, so it needs no closing. */
export class RestClient {
  private readonly agent: HttpAgent;

  constructor(private readonly peer: Peer) {
    const options = { keepAlive: true, maxSockets: MOST_SOCKETS, timeout: IDLE_SOCKET_MS };
    const secure = peer.fields.restUrl?.startsWith('https:');
    this.agent = secure ? new HttpsAgent({ ...options, ...peer.tls }) : new HttpAgent(options);
  }

  readonly put: Put = async ({ queue }, message) => {
    const headers = {
      ...toRestHeaders({ ...message, messageId: undefined }, VERSION),
      'content-type': 'text/plain;charset=utf-8',
    };
    await this.call({ method: 'POST', queue, resource: 'message', headers, body: textOf(message) });
  };

  async get(queue: string, { waitMs = 0, correlationId }: Wanted = {}): Promise<Message | undefined> {
    const id = correlationId && encodeURIComponent(writeCorrelationId(correlationId, VERSION));
    const resource = `message?wait=${Math.ceil(waitMs)}${id ? `&correlationId=${id}` : ''}`;
    const { response, body } = await this.call({ method: 'DELETE', queue, resource, waitMs });
    return response.statusCode === 204
      ? undefined
      : fromRest(response.headers, decoded(response, body), VERSION);
  }

  private async call(call: Call) {
    const { restUrl = '', queueManager = '', user, password = '' } = this.peer.fields;
    const url = new URL(`${restUrl}${queuePath(queueManager, call.queue, VERSION)}/${call.resource}`);
    const options = {
      method: call.method,
      agent: this.agent,
      maxHeaderSize: MAX_HEADER_BYTES,
      auth: user && `${user}:${password}`,
      headers: { ...call.headers, [CSRF_HEADER]: 'stubctl' },
      timeout: (call.waitMs ?? 0) + ANSWER_TIMEOUT_MS,
    };
    const answer = await new Promise<{ response: IncomingMessage; body: Buffer }>((resolve, reject) => {
      const fail = (error: unknown) => reject(broken(`No connection to ${url.host}: ${messageOf(error)}.`));
      const sending = request(url, options, (response) => {
        buffer(response).then((body) => resolve({ response, body }), fail);
      });
      sending.on('error', fail).on('timeout', () => sending.destroy(new Error('it does not answer')));
      // As bytes, or Node.js would encode the headers as it does the text.
      sending.end(call.body && Buffer.from(call.body));
    });
    const status = answer.response.statusCode ?? 0;
    if (status >= 300) throw refusal(call, status, answer.body.toString());
    return answer;
  }
}
