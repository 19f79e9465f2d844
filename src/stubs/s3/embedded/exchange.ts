import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { TLSSocket } from 'node:tls';
import { throttled, transferMs } from '../../../behaviour/bandwidth.js';
import type { Reply } from './protocol/reply.js';

const BODILESS = [204, 304];

/** One request and its response on the wire, at the stub's bandwidth. */
export class Exchange {
  /** Of the request's body and the response's. */
  private bytes = 0;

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

  /** The time that the bandwidth asked for. */
  get transferMs(): number {
    return transferMs(this.bytes, this.bandwidth);
  }

  /** Whether the client went away. */
  get isAbandoned(): boolean {
    return this.response.destroyed || this.request.socket.destroyed;
  }

  body(): AsyncIterable<Buffer> {
    this.letContinue();
    // The connection must outlive a body that is refused half way, to carry the error.
    const chunks = this.request.iterator({ destroyOnReturn: false });
    return this.bandwidth === undefined ? chunks : this.slowed(chunks, this.bandwidth);
  }

  async send({ status = 200, headers, body, length }: Reply): Promise<void> {
    const { request, response, bandwidth } = this;
    // botocore waits for it even when it has no body to send.
    if (status < 300) this.letContinue();
    request.resume();
    const sent: OutgoingHttpHeaders = { 'x-amz-request-id': this.id, 'x-amz-id-2': 'stubctl' };
    for (const name in headers) if (headers[name] !== undefined) sent[name] = headers[name];
    // Last, because Node re-encodes a Content-Disposition that follows it.
    if (!BODILESS.includes(status))
      sent['Content-Length'] = Buffer.isBuffer(body) ? body.length : (length ?? 0);
    response.writeHead(status, sent);
    if (!body || (Buffer.isBuffer(body) && bandwidth === undefined)) response.end(body);
    else if (bandwidth === undefined) await pipeline(body, response);
    else await pipeline(this.slowed(Buffer.isBuffer(body) ? [body] : body, bandwidth), response);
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

  private async *slowed(chunks: AsyncIterable<Buffer> | Buffer[], bandwidth: number): AsyncGenerator<Buffer> {
    for await (const slice of throttled(chunks, bandwidth)) {
      this.bytes += slice.length;
      yield slice;
    }
  }
}
