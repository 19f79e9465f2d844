import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { serverTls, type TlsMaterial } from '../../../tls/material.js';
import { Connection, type ConnectionOptions, type ServerOptions } from './connection.js';
import { createHttp1Server } from './http1.js';
import { createHttp2Server } from './http2.js';
import { LeanSocket } from './lean-socket.js';

export interface FrontOptions extends ServerOptions {
  tls?: TlsMaterial;
  /** Choose HTTP/2 when a TLS client offers both. */
  prefersHttp2?: boolean;
}

const HTTP2_PREFACE = 'PRI * HTTP/2.0';
/** TCP probes find clients that have vanished, since an idle connection is never closed. */
const PROBE_AFTER_MS = 60_000;

const addressOf = (socket: Socket) => `${socket.remoteAddress} ${socket.remotePort}`;

/** Its sockets are not yet read from, so that another process can be handed them. */
export function createListener(accept: (socket: Socket) => void): Server {
  const keepAlive = { keepAlive: true, keepAliveInitialDelay: PROBE_AFTER_MS };
  return createServer({ pauseOnConnect: true, noDelay: true, ...keepAlive }, accept);
}

/** Takes TCP connections, and serves each with the quickest server that understands it. */
export class Front {
  /** The TCP sockets, by their client's address: a reset must be sent from below TLS. */
  private readonly sockets = new Map<string, Socket>();
  private readonly options: ConnectionOptions;
  private readonly http1: Server;
  private readonly http2: Server;
  private readonly tls?: Server;

  constructor(options: FrontOptions) {
    this.options = {
      ...options,
      handOver: (socket, unread) => this.handOver(socket, unread),
      reset: (socket) => this.sockets.get(addressOf(socket))?.resetAndDestroy(),
    };
    this.http1 = createHttp1Server(this.options);
    this.http2 = createHttp2Server(this.options);
    if (!options.tls) return;
    const settings = {
      ...serverTls(options.tls),
      ALPNProtocols: options.prefersHttp2 ? ['h2', 'http/1.1'] : ['http/1.1', 'h2'],
      handshakeTimeout: options.requestTimeoutMs,
    };
    this.tls = createTlsServer(settings, (socket) => {
      socket.on('error', () => socket.destroy());
      if (socket.alpnProtocol === 'h2') this.http2.emit('connection', socket);
      else this.serve(socket);
    }).on('tlsClientError', (_error, socket) => socket.destroy());
  }

  get connections(): number {
    return this.sockets.size;
  }

  accept(accepted: Socket): void {
    const socket = this.tls ? accepted : LeanSocket.adopt(accepted);
    const address = addressOf(socket);
    this.sockets.set(address, socket);
    // A client that resets its connection has only left.
    socket.on('error', () => socket.destroy());
    socket.on('close', () => this.sockets.get(address) === socket && this.sockets.delete(address));
    if (this.tls) this.tls.emit('connection', socket);
    else this.serve(socket);
  }

  close(): void {
    for (const socket of this.sockets.values()) socket.destroy();
    this.http1.close();
  }

  private serve(socket: Socket): void {
    socket.allowHalfOpen = true;
    new Connection(socket, this.options);
  }

  private handOver(socket: Socket, unread: Buffer): void {
    if (socket instanceof LeanSocket) socket.lends = false;
    // As one chunk, which the next server then reads before anything newer.
    socket.unshift(Buffer.concat([unread, ...(socket.readableLength > 0 ? [socket.read()] : [])]));
    if (unread.toString('latin1', 0, HTTP2_PREFACE.length) === HTTP2_PREFACE) {
      this.http2.emit('connection', socket);
      return;
    }
    this.http1.emit('connection', socket);
    socket.resume();
  }
}
