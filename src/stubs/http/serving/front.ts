import { messageOf } from '../../../base/errors.js';
import type { TlsMaterial } from '../../../tls/material.js';
import type { HttpConfig } from '../config.js';
import { Front } from '../server/front.js';
import type { Handler } from '../server/reply.js';
import type { Books } from './books.js';
import { withCors } from './cors.js';

export function createFront(
  config: HttpConfig,
  tls: TlsMaterial | undefined,
  handle: Handler,
  books: Books,
): Front {
  const { maxBodyBytes, requestTimeoutMs, prefersHttp2, cors } = config;
  return new Front({
    maxBodyBytes,
    requestTimeoutMs,
    prefersHttp2,
    tls,
    handle: withCors(cors, handle),
    onError: (error) => books.error(`A reply could not be sent: ${messageOf(error)}`),
  });
}
