import { createServer, type Server } from 'node:http';
import type { ControlRoute } from '../../../worker/worker.js';
import { type Administered, sendError, serveAdmin } from './admin.js';
import { guard } from './guard.js';

const MOUNT = '/admin';

export function createAdminServer(stub: Administered, token: string | undefined): Server {
  return createServer({ keepAliveTimeout: 0 }, (request, response) => {
    try {
      guard(request.headers, token);
      serveAdmin(stub, request.url ?? '/', request, response);
    } catch (error) {
      sendError(response, error);
    }
  });
}

/** The same API within the worker's control API, which has checked its own token. */
export function adminControlRoutes(stub: Administered): Record<string, ControlRoute> {
  const route: ControlRoute = (url, request, response) =>
    serveAdmin(stub, url.pathname.slice(MOUNT.length) + url.search, request, response);
  return Object.fromEntries(['GET', 'POST', 'PUT', 'DELETE'].map((method) => [`${method} ${MOUNT}/`, route]));
}
