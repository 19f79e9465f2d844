import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { messageOf, UsageError } from '../base/errors.js';
import { bearsToken } from './token.js';
import type { ControlRoute } from './worker.js';

type Routes = Record<string, ControlRoute>;

function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function findRoute(routes: Routes, wanted: string): ControlRoute | undefined {
  const matches = (name: string) => name === wanted || (name.endsWith('/') && wanted.startsWith(name));
  return Object.entries(routes).find(([name]) => matches(name))?.[1];
}

async function answer(routes: Routes, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const url = new URL(request.url ?? '/', 'http://control');
  const route = findRoute(routes, `${request.method} ${url.pathname}`);
  if (!route)
    return sendJson(response, 404, { error: `This stub has no ${request.method} ${url.pathname}.` });
  const result = await route(url, request, response);
  if (!response.headersSent) sendJson(response, 200, result ?? {});
}

/** The API through which the CLI reaches a worker. A route throws a `UsageError` for a 400. */
export function createControlServer(token: string, routes: () => Routes): Server {
  return createServer((request, response) => {
    if (!bearsToken(request.headers.authorization, token)) {
      sendJson(response, 401, { error: "The control API needs the environment's token." });
      return;
    }
    answer(routes(), request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else sendJson(response, error instanceof UsageError ? 400 : 500, { error: messageOf(error) });
    });
  });
}
