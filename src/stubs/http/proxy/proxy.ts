import { messageOf } from '../../../base/errors.js';
import { formatDuration } from '../../../base/units.js';
import type { ProxyPlan } from '../config.js';
import { MAX_PROXY_HOPS } from '../limits.js';
import type { Answer, AnswerParts } from '../replies/answer.js';
import { type Header, headerIn, headerValue, headOf, type Reply } from '../server/reply.js';
import type { Request } from '../server/request.js';
import { askUpstream, type Incoming, type Outgoing } from './upstream.js';

const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const VIA = '1.1 stubctl';

function without(headers: Header[], names: string[]): Header[] {
  return headers.filter(([name]) => !names.includes(name.toLowerCase()));
}

function endToEnd(headers: Header[]): Header[] {
  const named = headerIn(headers, 'connection')?.toLowerCase().split(',') ?? [];
  return without(headers, [...HOP_BY_HOP, ...named.map((name) => name.trim())]);
}

function headersFor(request: Request, plan: ProxyPlan, host: string): Header[] {
  const { method, body } = request;
  const own = plan.headers.map(([name, value]): Header => [name, headerValue(value)]);
  const replaced = own.map(([name]) => name.toLowerCase());
  const kept: Header[] = [
    ['Host', (plan.keepsHost && request.header('Host')) || host],
    ...without(endToEnd(request.headerPairs), ['host', 'expect']),
  ];
  const sized = body.length > 0 || (method !== 'GET' && method !== 'HEAD');
  const length: Header[] = sized ? [['Content-Length', String(body.length)]] : [];
  return [
    ...without([...without(kept, replaced), ...endToEnd(own)], ['content-length']),
    ...length,
    ['Via', VIA],
  ];
}

/** As a browser would: credentials stay with their origin, and only 307 and 308 send the body again. */
function redirected(outgoing: Outgoing, status: number, location: string): Outgoing {
  const url = new URL(location, outgoing.origin.origin + outgoing.target);
  const origin = new URL(url.origin);
  const headers: Header[] =
    url.origin === outgoing.origin.origin
      ? outgoing.headers
      : [['Host', url.host], ...without(outgoing.headers, ['host', 'authorization', 'cookie'])];
  const next = { ...outgoing, origin, target: url.pathname + url.search, headers };
  if (status >= 307 || outgoing.method === 'HEAD') return next;
  const bodiless = without(headers, ['content-length', 'content-type', 'content-encoding']);
  return { ...next, method: 'GET', headers: bodiless, body: Buffer.alloc(0) };
}

async function following(outgoing: Outgoing, hopsLeft: number): Promise<Incoming> {
  const incoming = await askUpstream(outgoing);
  const location = REDIRECTS.has(incoming.status) ? headerIn(incoming.headers, 'location') : undefined;
  if (location === undefined) return incoming;
  if (hopsLeft === 0) throw new Error(`it redirected more than ${MAX_PROXY_HOPS} times`);
  return following(redirected(outgoing, incoming.status, location), hopsLeft - 1);
}

async function forward(request: Request, plan: ProxyPlan, base: URL): Promise<Reply> {
  const overrun = new AbortController();
  const timer = setTimeout(() => overrun.abort(), plan.timeoutMs);
  const outgoing = {
    origin: new URL(base.origin),
    target: base.pathname.replace(/\/$/, '') + request.target,
    method: request.method,
    headers: headersFor(request, plan, base.host),
    body: request.body,
    skipsTlsCheck: plan.skipsTlsCheck,
    signal: overrun.signal,
  };
  try {
    const { status, headers, body } = await (plan.followsRedirects
      ? following(outgoing, MAX_PROXY_HOPS)
      : askUpstream(outgoing));
    const size = request.method === 'HEAD' ? Number(headerIn(headers, 'content-length') ?? 0) : body.length;
    return { head: headOf(status, endToEnd(headers)), body, size };
  } catch (error) {
    const reason = overrun.signal.aborted
      ? `no answer within ${formatDuration(plan.timeoutMs)}`
      : messageOf(error);
    throw new Error(`${base.origin}: ${reason}`);
  } finally {
    clearTimeout(timer);
  }
}

export function compileProxy(plan: ProxyPlan, { record }: AnswerParts): Answer {
  const base = new URL(plan.host);
  return async (request) => {
    if (request.headerLines.split(VIA).length > MAX_PROXY_HOPS) {
      throw new Error('The request has gone round in a loop. Point "proxy.host" at another server.');
    }
    const reply = await forward(request, plan, base);
    if (plan.records) await record?.(request, reply);
    return reply;
  };
}
