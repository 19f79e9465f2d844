// Whatever HTTP/1 the quick path does not recognise: chunked bodies, HTTP/1.0, rare methods, and all that is broken.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { MAX_HEAD_BYTES } from '../limits.js';
import { endAfterRequest, readBody, tooLarge } from './body.js';
import type { ServerOptions } from './connection.js';
import { deliver, wholeBody } from './deliver.js';
import { hasNoBody, heldBody, type Reply, reasonOf } from './reply.js';
import { linesOf, pairsOf, Request } from './request.js';

type Options = ServerOptions & { reset(socket: Socket): void };

/** A client that takes the stub for a forward proxy sends the whole URL. */
const SCHEME_AND_HOST = /^https?:\/\/[^/?]*\/?/i;

function writeHead(response: ServerResponse, { head, size }: Reply): ServerResponse {
  const length = hasNoBody(head.status) ? [] : ['Content-Length', String(size)];
  if (head.closes) response.shouldKeepAlive = false;
  return response.writeHead(head.status, reasonOf(head.status), [...head.headers.flat(), ...length]);
}

function send(reply: Reply, incoming: IncomingMessage, response: ServerResponse, options: Options): void {
  const { socket, method = '' } = incoming;
  const body = wholeBody(reply, method);
  if (body !== undefined) {
    // With a string for a body, Node would encode the head as UTF-8 once more.
    writeHead(response, reply).end(reply.head.ascii ? body : Buffer.from(body));
    return;
  }
  const outlet = {
    stream: response,
    client: socket,
    writeHead: () => writeHead(response, reply).write(Buffer.alloc(0)),
    finish: () => response.end(),
    reset: () => options.reset(socket),
    close: () => socket.destroySoon(),
  };
  const start = () => deliver(reply, method, outlet, options.onError);
  // A pipelined request gets the socket once those before it are answered.
  if (response.socket) start();
  else response.once('socket', () => setImmediate(start));
}

function refuseBody(response: ServerResponse, { maxBodyBytes }: Options): void {
  const reply = tooLarge(maxBodyBytes);
  writeHead(response, reply).write(heldBody(reply));
  endAfterRequest(response);
}

function serve(incoming: IncomingMessage, response: ServerResponse, options: Options): void {
  const { method = '', url = '', rawHeaders, headers, socket } = incoming;
  const responder = { send: (reply: Reply) => send(reply, incoming, response, options) };
  const sizes = { declaredBytes: Number(headers['content-length']), maxBytes: options.maxBodyBytes };
  readBody(incoming, sizes, (body) => {
    if (!body) return refuseBody(response, options);
    const target = url.replace(SCHEME_AND_HOST, '/');
    const lines = linesOf(pairsOf(rawHeaders));
    const request = new Request(method, target, lines, body, socket.remoteAddress ?? '', performance.now());
    options.handle(request, responder);
  });
}

/** It listens on nothing: it is handed its sockets. */
export function createHttp1Server(options: Options): Server {
  const settings = {
    maxHeaderSize: MAX_HEAD_BYTES,
    // Node's default of 5 s closes connections just as a load tool's pool reuses them.
    keepAliveTimeout: 0,
    headersTimeout: options.requestTimeoutMs,
    requestTimeout: options.requestTimeoutMs,
    connectionsCheckingInterval: 1000,
  };
  const server = createServer(settings, (incoming, response) => serve(incoming, response, options));
  // A client that has sent all it has to send still gets its replies.
  Object.assign(server, { httpAllowHalfOpen: true });
  // This is what starts Node's check for slow clients.
  server.emit('listening');
  return server;
}
