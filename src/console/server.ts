import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { packageFile } from '../base/package.js';
import { LOOPBACK } from '../environment/addresses.js';
import { listenOrExplain } from '../worker/listen.js';
import { serveApi, serveDownload } from './api.js';
import type { Desk } from './desk.js';
import { Refusal, sendFailure } from './exchange.js';
import { checkHost, checkOrigin, checkToken, SAFETY_HEADERS } from './guard.js';

/** These hold nothing of the environment, so they need no token. */
const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript; charset=utf-8' }],
  ['/main.css', { name: 'main.css', type: 'text/css; charset=utf-8' }],
  ['/icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
  ['/licences.txt', { name: 'licences.txt', type: 'text/plain; charset=utf-8' }],
]);

async function answer(desk: Desk, token: string, request: IncomingMessage, response: ServerResponse) {
  checkHost(request);
  if (!request.url?.startsWith('/')) throw new Refusal(400, 'The console is not a proxy.');
  const url = new URL(`http://console${request.url}`);
  const file = request.method === 'GET' && FILES.get(url.pathname);
  if (file) {
    const content = await readFile(packageFile('dist', 'web', file.name));
    return void response.writeHead(200, { 'content-type': file.type }).end(content);
  }
  checkOrigin(request);
  if (`${request.method} ${url.pathname}` === 'POST /download')
    return serveDownload(desk, token, request, response);
  checkToken(/^Bearer (.+)$/.exec(request.headers.authorization ?? '')?.[1], token);
  return serveApi(desk, url, request, response);
}

/** Always on loopback. Port 0 takes a free one. */
export async function serveConsole(desk: Desk, token: string, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.setHeader(name, value);
    answer(desk, token, request, response).catch((error: unknown) => sendFailure(response, error));
  });
  await listenOrExplain(server, LOOPBACK, port);
  return server;
}
