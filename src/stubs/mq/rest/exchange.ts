import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { QueueManager } from '../broker/queue-manager.js';
import type { RestVersion } from '../wire/rest.js';

/** A refusal for which IBM has no reason code. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    sentence: string,
  ) {
    super(sentence);
  }
}

export interface Exchange {
  manager: QueueManager;
  request: IncomingMessage;
  response: ServerResponse;
  version: RestVersion;
  query: URLSearchParams;
}

export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers: OutgoingHttpHeaders = {},
): void {
  response
    .writeHead(status, { ...headers, 'content-type': 'application/json;charset=utf-8' })
    .end(JSON.stringify(body));
}

/** `checkSize` throws as soon as the body is too large. The rest is then read and dropped, so that the client hears why. */
export async function readBody(
  request: IncomingMessage,
  checkSize: (bytes: number) => void,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    checkSize(Number(request.headers['content-length'] ?? 0));
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      bytes += chunk.length;
      checkSize(bytes);
      chunks.push(chunk);
    }
  } finally {
    request.resume();
  }
  return Buffer.concat(chunks);
}

export function wholeNumberIn(query: URLSearchParams, name: string, otherwise: number): number {
  const text = query.get(name);
  if (text === null) return otherwise;
  if (/^\d{1,18}$/.test(text)) return Number(text);
  throw new HttpError(400, `${name} must be a whole number of 0 or more, not "${text.slice(0, 60)}".`);
}
