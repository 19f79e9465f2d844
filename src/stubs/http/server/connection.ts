import type { Socket } from 'node:net';
import { deliver, wholeBody } from './deliver.js';
import { type Head, parseHead } from './parse.js';
import type { Handler, Reply, Responder } from './reply.js';
import { NO_BODY, Request } from './request.js';
import { headText, writeWhole } from './write.js';

export interface ServerOptions {
  handle: Handler;
  maxBodyBytes: number;
  requestTimeoutMs: number;
  onError(error: unknown): void;
}

export interface ConnectionOptions extends ServerOptions {
  /** Takes over the socket for good. `unread` starts at a request's first byte. */
  handOver(socket: Socket, unread: Buffer): void;
  reset(socket: Socket): void;
}

const refusal = (status: string) => `HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`;

/** Serves ordinary HTTP/1.1 on one socket, a request at a time. It copies whatever bytes it keeps. */
export class Connection implements Responder {
  private readonly address: string;
  /** The start of a request that has not arrived in full, and how many more bytes are worth a new look. */
  private parts: Buffer[] = [];
  private missingBytes = 0;
  private deadline?: NodeJS.Timeout;
  /** The request that awaits its reply. */
  private current?: Head;
  /** When the bytes arrived that were put back until that reply is out. */
  private heldSince?: number;
  private closing = false;

  constructor(
    private readonly socket: Socket,
    private readonly options: ConnectionOptions,
  ) {
    this.address = socket.remoteAddress ?? '';
    socket.on('data', this.onData).on('end', this.onEnd).on('drain', this.proceed).resume();
  }

  send(reply: Reply): void {
    const { socket, options } = this;
    const method = this.current?.method ?? '';
    this.closing ||= reply.head.closes;
    const body = wholeBody(reply, method);
    if (body !== undefined) {
      writeWhole(socket, reply, body, this.closing);
      this.finish();
      return;
    }
    const outlet = {
      stream: socket,
      client: socket,
      writeHead: () => socket.write(headText(reply, this.closing), 'latin1'),
      finish: () => this.finish(),
      reset: () => options.reset(socket),
      close: () => socket.destroySoon(),
    };
    // Nothing more will be answered, so the rest is read only to see the client leave.
    if (reply.breaks === 'hang') socket.off('data', this.onData).resume();
    deliver(reply, method, outlet, options.onError);
  }

  private finish(): void {
    this.current = undefined;
    if (this.closing || this.socket.readableEnded) this.socket.destroySoon();
    else this.proceed();
  }

  private readonly proceed = (): void => {
    if (this.heldSince !== undefined && !this.current) this.socket.resume();
  };

  private readonly onData = (chunk: Buffer): void => {
    const arrivedAt = this.heldSince ?? performance.now();
    this.heldSince = undefined;
    if (this.parts.length === 0) {
      this.read(chunk, arrivedAt);
      return;
    }
    this.parts.push(Buffer.from(chunk));
    this.missingBytes -= chunk.length;
    if (this.missingBytes <= 0) this.read(Buffer.concat(this.parts.splice(0)), arrivedAt);
  };

  private readonly onEnd = (): void => {
    if (this.parts.length > 0) this.refuse('400 Bad Request');
    else if (!this.current) this.socket.destroySoon();
  };

  private read(bytes: Buffer, arrivedAt: number): void {
    let offset = 0;
    while (offset < bytes.length && !this.closing) {
      if (this.current || this.socket.writableNeedDrain) {
        this.hold(bytes.subarray(offset), arrivedAt);
        return;
      }
      offset += this.readOne(bytes, offset, arrivedAt);
    }
  }

  /** Gives the number of bytes that it has dealt with. */
  private readOne(bytes: Buffer, offset: number, arrivedAt: number): number {
    const head = parseHead(bytes, offset);
    if (head === 'incomplete') return this.keep(bytes.subarray(offset), 1);
    if (head === 'unusual' || head.bodyBytes > this.options.maxBodyBytes) {
      return this.handOver(bytes.subarray(offset));
    }
    const end = offset + head.bytes + head.bodyBytes;
    if (end > bytes.length) return this.keep(bytes.subarray(offset), end - bytes.length);
    if (this.deadline) this.stopWaiting();
    this.current = head;
    this.closing = head.closes;
    const body = head.bodyBytes === 0 ? NO_BODY : Buffer.from(bytes.subarray(end - head.bodyBytes, end));
    const request = new Request(head.method, head.target, head.headerLines, body, this.address, arrivedAt);
    this.options.handle(request, this);
    return end - offset;
  }

  private keep(start: Buffer, missingBytes: number): number {
    this.parts = [Buffer.from(start)];
    this.missingBytes = missingBytes;
    if (!this.deadline) {
      this.deadline = setTimeout(() => this.refuse('408 Request Timeout'), this.options.requestTimeoutMs);
      this.socket.on('close', this.stopWaiting);
    }
    return start.length;
  }

  private readonly stopWaiting = (): void => {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    this.socket.off('close', this.stopWaiting);
  };

  /** The socket's own buffer keeps them, so a client that sends and never reads is slowed down by TCP. */
  private hold(bytes: Buffer, arrivedAt: number): void {
    this.heldSince = arrivedAt;
    this.socket.pause().unshift(Buffer.from(bytes));
  }

  private handOver(unread: Buffer): number {
    this.stopWaiting();
    this.socket.pause().off('data', this.onData).off('end', this.onEnd).off('drain', this.proceed);
    this.options.handOver(this.socket, unread);
    return unread.length;
  }

  private refuse(status: string): void {
    this.closing = true;
    this.socket.write(refusal(status));
    this.socket.destroySoon();
  }
}
