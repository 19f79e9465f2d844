import { messageOf } from '../../../base/errors.js';
import type { TlsMaterial } from '../../../tls/material.js';
import type { HttpConfig } from '../config.js';
import { Front } from '../server/front.js';
import type { Handler } from '../server/reply.js';
import type { Tally } from './answerer.js';
import { withCors } from './cors.js';

export function createFront(
  config: HttpConfig,
  tls: TlsMaterial | undefined,
  handle: Handler,
  tally: Tally,
): Front {
  const { maxBodyBytes, requestTimeoutMs, prefersHttp2, cors } = config;
  return new Front({
    maxBodyBytes,
    requestTimeoutMs,
    prefersHttp2,
    tls,
    handle: withCors(cors, handle),
    onError: (error) => tally.error(`A reply could not be sent: ${messageOf(error)}`),
  });
}
