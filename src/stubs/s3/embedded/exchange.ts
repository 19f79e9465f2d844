import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { TLSSocket } from 'node:tls';
import { throttled } from '../../../behaviour/bandwidth.js';
import type { Reply } from './protocol/reply.js';

const BODILESS = [204, 304];

/** One request and its response on the wire, at the stub's bandwidth. */
export class Exchange {
  /** How long the request's body took to arrive, which is up to its size, the client and the bandwidth. */
  receivingMs = 0;

  constructor(
    readonly id: string,
    readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private awaitsContinue: boolean,
    private readonly bandwidth?: number,
  ) {}

  get origin(): string {
    return `${this.request.socket instanceof TLSSocket ? 'https' : 'http'}://${this.request.headers.host}`;
  }

  /** Whether the client went away. */
  get isAbandoned(): boolean {
    return this.response.destroyed || this.request.socket.destroyed;
  }

  async *body(): AsyncGenerator<Buffer> {
    const startedAt = performance.now();
    this.letContinue();
    // The connection must outlive a body that is refused half way, to carry the error.
    const chunks = this.request.iterator({ destroyOnReturn: false });
    try {
      yield* this.bandwidth === undefined ? chunks : throttled(chunks, this.bandwidth);
    } finally {
      this.receivingMs = performance.now() - startedAt;
    }
  }

  async send({ status = 200, headers, body, length }: Reply): Promise<void> {
    const { request, response, bandwidth } = this;
    // botocore waits for it even when it has no body to send.
    if (status < 300) this.letContinue();
    // The rest of a refused body must be read for the connection to serve again, also after its reader lets go.
    if (!request.complete) request.on('data', () => undefined).resume();
    const sent: OutgoingHttpHeaders = { 'x-amz-request-id': this.id, 'x-amz-id-2': 'stubctl' };
    for (const name in headers) if (headers[name] !== undefined) sent[name] = headers[name];
    // Last, because Node re-encodes a Content-Disposition that follows it.
    if (!BODILESS.includes(status))
      sent['Content-Length'] = Buffer.isBuffer(body) ? body.length : (length ?? 0);
    response.writeHead(status, sent);
    if (!body || (Buffer.isBuffer(body) && bandwidth === undefined)) response.end(body);
    else if (bandwidth === undefined) await pipeline(body, response);
    else await pipeline(throttled(Buffer.isBuffer(body) ? [body] : body, bandwidth), response);
  }

  /** Where a status can no longer be sent. */
  cut(): void {
    this.response.destroy();
  }

  reset(): void {
    const { socket } = this.request;
    // Node can reset only a plain TCP connection.
    if (socket instanceof TLSSocket) socket.destroy();
    else socket.resetAndDestroy();
  }

  private letContinue(): void {
    if (this.awaitsContinue) this.response.writeContinue();
    this.awaitsContinue = false;
  }
}
