import { type IncomingMessage, request as plainRequest } from 'node:http';
import { type RequestOptions, request as secureRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { messageOf, StubctlError } from '../../../base/errors.js';
import { isUntrusted } from '../../../tls/untrusted.js';
import type { Peer } from '../../../worker/spec.js';
import type { CompanionConfig } from '../config.js';
import type { MqMessage } from '../wire/message.js';
import { CSRF_HEADER, fromRest, MAX_HEADER_BYTES, queuePath } from '../wire/rest.js';

const TIMEOUT_MS = 10_000;
const JSON_HEADERS = { 'content-type': 'application/json', [CSRF_HEADER]: 'stubctl' };

export interface Counters {
  depth?: number;
  put?: number;
  got?: number;
}

export class RefusedError extends StubctlError {
  constructor(
    readonly status: number,
    sentence: string,
  ) {
    super(sentence);
  }
}

const count = (value: unknown) => (typeof value === 'number' ? value : undefined);

function unreachable(restUrl: string, error: Error): StubctlError {
  const advice = isUntrusted(error) ? ' Give the authority of its certificate as "tls.ca".' : '';
  return new StubctlError(`Cannot reach ${restUrl}: ${messageOf(error).replace(/\.$/, '')}.${advice}`);
}

/** What we ask of a real queue manager. None of it changes anything there. */
export class RestClient {
  constructor(
    private readonly config: CompanionConfig,
    private readonly peer: Peer,
  ) {}

  /** Empty where there is no local queue of that name. */
  async counters(name: string): Promise<Counters> {
    const { adminUser, adminPassword } = this.peer.fields;
    const path = `/v2/admin/action/qmgr/${encodeURIComponent(this.config.queueManager)}/mqsc`;
    const command = {
      type: 'runCommandJSON',
      command: 'display',
      qualifier: 'qlocal',
      name,
      responseParameters: ['curdepth'],
    };
    const admin = adminPassword ? { auth: `${adminUser}:${adminPassword}` } : {};
    const { body } = await this.call(
      path,
      { method: 'POST', headers: JSON_HEADERS, ...admin },
      JSON.stringify(command),
    );
    const { curdepth, put, got } = this.json(body).commandResponse?.[0]?.parameters ?? {};
    return { depth: count(curdepth), put: count(put), got: count(got) };
  }

  /** IBM lists a message that is not text, and then refuses to hand it over. Such a one is left out. */
  async browse(queue: string, limit: number): Promise<MqMessage[]> {
    const path = queuePath(this.config.queueManager, queue, 3);
    const list = await this.call(`${path}/messagelist?limit=${limit}`);
    const listed: { messageId: string }[] = this.json(list.body).messages ?? [];
    const messages: MqMessage[] = [];
    let refusal: RefusedError | undefined;
    for (const { messageId } of listed) {
      try {
        const message = await this.peek(path, messageId);
        if (message) messages.push(message);
      } catch (error) {
        if (!(error instanceof RefusedError)) throw error;
        refusal ??= error;
      }
    }
    // An empty list would say that the queue is empty.
    if (refusal && messages.length === 0)
      throw new StubctlError(
        `Cannot show the messages on ${queue}. REST carries text alone. ${refusal.message}`,
      );
    return messages;
  }

  /** Undefined if a consumer took it since it was listed. */
  private async peek(path: string, messageId: string): Promise<MqMessage | undefined> {
    const { response, body } = await this.call(`${path}/message?messageId=${encodeURIComponent(messageId)}`);
    if (response.statusCode !== 200) return undefined;
    const isText = response.headers['content-type'] !== 'application/octet-stream';
    return fromRest(response.headers, isText ? body.toString() : body, 3);
  }

  private async call(path: string, options: RequestOptions = {}, content?: string) {
    const { restUrl = '', user, password = '' } = this.peer.fields;
    const send = restUrl.startsWith('https:') ? secureRequest : plainRequest;
    const common = {
      ...this.tlsOptions(),
      auth: user && `${user}:${password}`,
      maxHeaderSize: MAX_HEADER_BYTES,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      send(restUrl + path, { ...common, ...options }, resolve)
        .on('error', (error) => reject(unreachable(restUrl, error)))
        .end(content);
    });
    const status = response.statusCode ?? 0;
    const body = await buffer(response);
    if (status < 300) return { response, body };
    const advice =
      status === 401
        ? 'Check the user and the password.'
        : body.toString().replace(/\s+/g, ' ').slice(0, 300);
    throw new RefusedError(status, `${restUrl} answered with status ${status}. ${advice}`);
  }

  private json(body: Buffer) {
    try {
      return JSON.parse(body.toString() || '{}');
    } catch (error) {
      throw new StubctlError(
        `${this.peer.fields.restUrl} did not answer with JSON. Check that "restUrl" names the REST API of a queue manager.`,
        { cause: error },
      );
    }
  }

  private tlsOptions(): RequestOptions {
    if (!this.config.ours) return { ...this.peer.tls };
    // A certificate of the user's own names the host, and not the container by which we reach it.
    return { ca: this.peer.tls?.ca, checkServerIdentity: () => undefined };
  }
}
