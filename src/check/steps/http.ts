import { existsSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { basename, resolve } from 'node:path';
import { z } from 'zod';
import { flag } from '../../base/values.js';
import type { Declared } from '../../manifest/syntax.js';
import { type Context, defineStep } from '../plugin.js';
import { basicAuthorization, loginIn, urlWith } from '../urls.js';
import { bodyKeys, bodyOf, pemOf, readNamed } from './files.js';
import type { Call, Route } from './http-client.js';
import { textAndJson } from './received.js';

/** The client writes these itself, as Go's does. Suites pasted from a browser hold them all the same. */
const FRAMING = /^(?:content-length|transfer-encoding|keep-alive|expect)$/i;

const texts = z.record(z.string(), z.string());

const keys = {
  method: z.string().default('GET').describe('By default GET.'),
  url: z.string().describe('Where to send it.'),
  path: z.string().default('').describe('Added to the URL.'),
  query_parameters: texts.default({}).describe('Encoded, and added to the URL.'),
  headers: texts.default({}).describe('Of the request.'),
  ...bodyKeys,
  multipart_form: z
    .record(z.string(), z.union([z.string(), z.array(z.string())]))
    .optional()
    .describe('Fields. "@PATH" or "@PATH;type=TYPE" is a file.'),
  basic_auth_user: z.string().default('').describe('For basic authentication.'),
  basic_auth_password: z.string().default('').describe('For basic authentication.'),
  no_follow_redirect: flag.default(false).describe('Give a redirect as the result.'),
  skip_body: flag.default(false).describe("Do not read the response's body."),
  skip_headers: flag.default(false).describe("Leave the response's headers out."),
  proxy: urlWith('http', 'https')
    .optional()
    .describe('By default HTTP_PROXY or HTTPS_PROXY, except for loopback.'),
  resolve: z
    .array(z.string().regex(/^[^:]+:\d+:.+$/, 'Expected NAME:PORT:ADDRESS.'))
    .default([])
    .describe('Addresses for names, each as NAME:PORT:ADDRESS.'),
  unix_sock: z.string().optional().describe('A Unix socket to connect to instead.'),
  ignore_verify_ssl: flag.default(false).describe('Accept any certificate.'),
  tls_root_ca: z.string().optional().describe('The authority to trust, as PEM or a file.'),
  tls_client_cert: z.string().optional().describe('As PEM or a file.'),
  tls_client_key: z.string().optional().describe('As PEM or a file.'),
};

type Input = Declared<typeof keys>;

/** By the names that Go gives them: `Content-Type`. Of a repeated one Venom keeps the first, but all cookies. */
export function headersOf(headers: IncomingHttpHeaders): Record<string, string> {
  const entries = Object.entries(headers).map(([name, values = '']) => [
    name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase()),
    name === 'set-cookie' ? [values].flat().join('; ') : [values].flat()[0],
  ]);
  return Object.fromEntries(entries);
}

async function multipart(fields: NonNullable<Input['multipart_form']>, context: Context) {
  const form = new FormData();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) {
      const [, file = '', type] = /^@(.+?)(?:;type=(.+))?$/.exec(value) ?? [];
      // Venom looks in the working folder, and sends the text itself where there is no such file.
      const path = file && [resolve(context.folder, file), resolve(file)].find(existsSync);
      if (path) form.append(name, new Blob([await readNamed(path, context)], { type }), basename(path));
      else form.append(name, value);
    }
  }
  const encoded = new Response(form);
  return { body: Buffer.from(await encoded.arrayBuffer()), type: encoded.headers.get('content-type') };
}

/** Not `URL`'s own, which resolves `..`: a test of path traversal must arrive as it was written. */
function pathIn(address: string, parameters: Record<string, string>): string {
  const [, written = ''] = /^\w+:\/\/[^/?#]*\/?([^#]*)/.exec(address.trim()) ?? [];
  const path = `/${written.replace(/[^!-~]+|["<>^`{|}]/g, encodeURI)}`;
  const query = new URLSearchParams(parameters);
  query.sort();
  return query.size === 0 ? path : `${path}${path.includes('?') ? '&' : '?'}${query}`;
}

async function callOf(input: Input, context: Context): Promise<Call> {
  const address = input.url + input.path;
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address))
    throw new Error(`"${address}" is not an HTTP URL.`);
  if (input.multipart_form && (input.body || input.bodyfile))
    throw new Error('Give one of "body", "bodyfile" and "multipart_form".');
  const url = new URL(address);
  const form = input.multipart_form && (await multipart(input.multipart_form, context));
  const given = Object.entries(input.headers)
    .filter(([name]) => !FRAMING.test(name))
    .map(([name, value]) => [name.toLowerCase(), value]);
  const headers = {
    'user-agent': 'stubctl',
    ...Object.fromEntries(given),
    ...(form && { 'content-type': form.type }),
  };
  return {
    method: input.method.toUpperCase(),
    url,
    path: pathIn(address, input.query_parameters),
    headers,
    body: form?.body ?? (await bodyOf(input, context)),
  };
}

function authorised(call: Call, input: Input): Call {
  const inUrl = loginIn(call.url);
  const user = input.basic_auth_user || inUrl.user;
  const password = input.basic_auth_password || inUrl.password;
  const authorization = basicAuthorization(user, password);
  return user || password ? { ...call, headers: { authorization, ...call.headers } } : call;
}

async function routeOf(input: Input, context: Context): Promise<Route> {
  const pems = [input.tls_root_ca, input.tls_client_cert, input.tls_client_key];
  const [ca, cert, key] = await Promise.all(pems.map((pem) => pemOf(pem, context)));
  const tls = { ca, cert, key, rejectUnauthorized: !input.ignore_verify_ssl };
  const socketPath = input.unix_sock && resolve(context.folder, input.unix_sock);
  return { tls, proxy: input.proxy, socketPath, resolve: input.resolve };
}

export const http = defineStep({
  name: 'http',
  description: 'Sends an HTTP request.',
  keys,
  results: ['statuscode', 'headers', 'body', 'bodyjson', 'request'],
  assertions: ['result.statuscode ShouldEqual 200'],
  async run(input, context) {
    const { send } = await import('./http-client.js');
    const call = await callOf(input, context);
    const route = await routeOf(input, context);
    const startedMs = performance.now();
    const response = await send(authorised(call, input), route, !input.no_follow_redirect, context);
    const header = Object.entries(headersOf(call.headers)).map(([name, value]) => [name, [value]]);
    return {
      statuscode: response.statusCode,
      headers: input.skip_headers ? {} : headersOf(response.headers),
      ...textAndJson('body', input.skip_body ? '' : await response.read()),
      request: {
        method: call.method,
        url: call.url.origin + call.path,
        header: Object.fromEntries(header),
        body: call.body ?? '',
      },
      timeseconds: Math.round(performance.now() - startedMs) / 1000,
    };
  },
});
