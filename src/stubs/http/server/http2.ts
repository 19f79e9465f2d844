import {
  constants,
  createServer,
  type Http2Server,
  type Http2ServerRequest,
  type OutgoingHttpHeaders,
  type ServerHttp2Stream,
} from 'node:http2';
import { readBody, tooLarge } from './body.js';
import type { ServerOptions } from './connection.js';
import { deliver, wholeBody } from './deliver.js';
import { hasNoBody, type Reply } from './reply.js';
import { linesOf, pairsOf, Request, valuesOf } from './request.js';

const MAX_STREAMS = 1000;
const MAX_SESSION_MEGABYTES = 256;
const HTTP1_ONLY = /^(?:upgrade|proxy-connection|http2-settings|te)$/;

/** Node sends no status above 599 over HTTP/2, so Smocker's travel in a header beside their nearest kin. */
function statusHeaders(status: number): OutgoingHttpHeaders {
  if (status < 600) return { ':status': status };
  return { ':status': { 666: 404, 602: 502 }[status] ?? 500, 'x-stubctl-status': status };
}

function headersOf({ head, size }: Reply): OutgoingHttpHeaders {
  const pairs = head.headers.map(([name, value]) => [name.toLowerCase(), value] as const);
  const length = hasNoBody(head.status) ? {} : { 'content-length': size };
  const allowed = valuesOf(pairs.filter(([name]) => !HTTP1_ONLY.test(name)));
  return { ...allowed, ...length, ...statusHeaders(head.status) };
}

function send(reply: Reply, method: string, stream: ServerHttp2Stream, options: ServerOptions): void {
  if (stream.destroyed || stream.closed) return;
  const outlet = {
    stream,
    writeHead: () => stream.respond(headersOf(reply)),
    finish: () => stream.end(),
    reset: () => stream.close(constants.NGHTTP2_INTERNAL_ERROR),
    close: () => stream.close(constants.NGHTTP2_INTERNAL_ERROR),
  };
  const body = wholeBody(reply, method);
  try {
    if (body === undefined) deliver(reply, method, outlet, options.onError);
    else {
      outlet.writeHead();
      if (!stream.writableEnded) stream.end(body);
    }
  } catch (error) {
    // HTTP/2 forbids some headers to be repeated that HTTP/1 lets pass.
    outlet.reset();
    options.onError(error);
  }
}

function serve(incoming: Http2ServerRequest, options: ServerOptions): void {
  const { method, url = '', rawHeaders, headers, stream, authority } = incoming;
  const responder = { send: (reply: Reply) => send(reply, method, stream, options) };
  const sizes = { declaredBytes: Number(headers['content-length']), maxBytes: options.maxBodyBytes };
  const address = incoming.socket.remoteAddress ?? '';
  const deadline = setTimeout(() => stream.close(constants.NGHTTP2_CANCEL), options.requestTimeoutMs);
  stream.once('close', () => clearTimeout(deadline));
  readBody(incoming, sizes, (body) => {
    if (!body) return responder.send(tooLarge(options.maxBodyBytes));
    clearTimeout(deadline);
    if (incoming.aborted) return;
    const pairs = pairsOf(rawHeaders).filter(([name]) => !name.startsWith(':') && name !== 'host');
    const lines = linesOf([['host', authority], ...pairs]);
    options.handle(new Request(method, url, lines, body, address, performance.now()), responder);
  });
}

/** It listens on nothing: it is handed its sockets, already decrypted. */
export function createHttp2Server(options: ServerOptions): Http2Server {
  const settings = {
    settings: { maxConcurrentStreams: MAX_STREAMS },
    maxSessionMemory: MAX_SESSION_MEGABYTES,
  };
  return createServer(settings, (incoming) => serve(incoming, options));
}
