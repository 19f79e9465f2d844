import type { Cors } from '../config.js';
import {
  type Handler,
  type Header,
  headerIn,
  headerValue,
  headOf,
  type Reply,
  replyOf,
  withHeaders,
} from '../server/reply.js';
import type { Request } from '../server/request.js';

const ALLOW_ORIGIN = 'Access-Control-Allow-Origin';

function grantOf({ origins, credentials }: Cors, origin: string): Header[] {
  if (origins && !origins.includes(origin)) return [];
  return [
    [ALLOW_ORIGIN, headerValue(origin)],
    ...(credentials ? [['Access-Control-Allow-Credentials', 'true'] as const] : []),
    ['Vary', 'Origin'],
  ];
}

function preflightReply(cors: Cors, grant: Header[], method: string, request: Request): Reply {
  if (grant.length === 0) return replyOf(headOf(403, [['Vary', 'Origin']]), '');
  const asked = request.headers['Access-Control-Request-Headers']?.join(', ');
  const headers: Header[] = [
    ...grant,
    ['Access-Control-Allow-Methods', headerValue(method)],
    ...(asked ? [['Access-Control-Allow-Headers', headerValue(asked)] as const] : []),
    ['Access-Control-Max-Age', String(Math.round(cors.maxAgeMs / 1000))],
  ];
  return replyOf(headOf(204, headers), '');
}

/** A mock, or a proxy's upstream, that has CORS headers of its own keeps them. */
function granting(reply: Reply, grant: Header[]): Reply {
  if (headerIn(reply.head.headers, ALLOW_ORIGIN.toLowerCase()) !== undefined) return reply;
  const names = [...new Set(reply.head.headers.map(([name]) => name))];
  const exposed: Header[] = names.length > 0 ? [['Access-Control-Expose-Headers', names.join(', ')]] : [];
  return withHeaders(reply, [...grant, ...exposed]);
}

export function withCors(cors: Cors | undefined, handle: Handler): Handler {
  if (!cors) return handle;
  return (request, responder) => {
    const origin = /^origin:/im.test(request.headerLines) ? request.header('Origin') : undefined;
    if (origin === undefined) return handle(request, responder);
    const grant = grantOf(cors, origin);
    const method = request.method === 'OPTIONS' ? request.header('Access-Control-Request-Method') : undefined;
    if (method !== undefined) return responder.send(preflightReply(cors, grant, method, request));
    handle(
      request,
      grant.length === 0 ? responder : { send: (reply) => responder.send(granting(reply, grant)) },
    );
  };
}
