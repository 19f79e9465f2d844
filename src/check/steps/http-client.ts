import { lookup } from 'node:dns';
import type { IncomingHttpHeaders } from 'node:http';
import type { LookupFunction } from 'node:net';
import { pipeline } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { createGunzip } from 'node:zlib';
import { Agent, type Dispatcher, EnvHttpProxyAgent, ProxyAgent } from 'undici';
import { isLoopback } from '../../environment/addresses.js';
import type { Context } from '../plugin.js';
import { readAll } from './received.js';

const MOST_REDIRECTS = 10;
const FOR_ONE_HOST = /^(?:authorization|cookie|host)$/;

export interface Route {
  tls: ConnectionOptions;
  proxy?: string;
  socketPath?: string;
  /** Each as `NAME:PORT:ADDRESS`. */
  resolve: string[];
}

export interface Call {
  method: string;
  url: URL;
  /** With the query. */
  path: string;
  /** With their names in lower case. */
  headers: Record<string, string>;
  body?: Buffer;
}

function dispatcherFor(url: URL, { tls, proxy, socketPath, resolve }: Route): Dispatcher {
  const prefix = `${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}:`;
  const address = resolve.find((entry) => entry.startsWith(prefix))?.slice(prefix.length);
  const find: LookupFunction = (name, options, done) => lookup(address ?? name, options, done);
  // The step's own time-out is the only one.
  const options = {
    connect: { ...tls, socketPath, lookup: find },
    requestTls: tls,
    // Many proxies refuse to tunnel to a port that is not for TLS.
    proxyTunnel: false,
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  if (proxy) return new ProxyAgent({ ...options, uri: proxy });
  const isLocal = url.hostname === 'localhost' || isLoopback(url.hostname.replace(/[[\]]/g, ''));
  const proxied = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
  return proxied && !isLocal && !address && !socketPath ? new EnvHttpProxyAgent(options) : new Agent(options);
}

/** As a browser follows it: cookies go along, and credentials stay with their host. */
function redirected(call: Call, status: number, answer: IncomingHttpHeaders): Call {
  const url = new URL(String(answer.location), call.url);
  const set = [answer['set-cookie'] ?? []].flat().map((cookie) => cookie.replace(/;.*/, ''));
  const pairs = [...(call.headers.cookie?.split(/; */) ?? []), ...set];
  const cookie = [...new Map(pairs.map((pair) => [pair.split('=')[0], pair])).values()].join('; ');
  const path = url.pathname + url.search;
  const keepsBody = status >= 307;
  const stays = (name: string) =>
    (url.hostname === call.url.hostname || !FOR_ONE_HOST.test(name)) &&
    (keepsBody || !name.startsWith('content-'));
  const all = Object.entries({ ...call.headers, ...(cookie && { cookie }) });
  const headers = Object.fromEntries(all.filter(([name]) => stays(name)));
  return keepsBody
    ? { ...call, url, path, headers }
    : { method: call.method === 'HEAD' ? 'HEAD' : 'GET', url, path, headers };
}

export async function send(first: Call, route: Route, follows: boolean, { signal, defer }: Context) {
  let call = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const { url, headers, body } = call;
    const dispatcher = dispatcherFor(url, route);
    defer(() => dispatcher.destroy());
    const target = {
      origin: url.origin,
      path: call.path,
      method: call.method as Dispatcher.HttpMethod,
    };
    const response = await dispatcher.request({ ...target, headers, body, signal });
    // A body that nobody reads fails when its connection is destroyed.
    response.body.on('error', () => undefined);
    const { statusCode, headers: answer } = response;
    if (!follows || ![301, 302, 303, 307, 308].includes(statusCode) || !answer.location) {
      const hasBody = call.method !== 'HEAD' && ![204, 304].includes(statusCode);
      const zipped = hasBody && answer['content-encoding'] === 'gzip';
      const read = () =>
        readAll(zipped ? pipeline(response.body, createGunzip(), () => undefined) : response.body);
      return { statusCode, headers: answer, read };
    }
    call = redirected(call, statusCode, answer);
  }
  throw new Error(`Stopped after ${MOST_REDIRECTS} redirects.`);
}
