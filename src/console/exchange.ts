import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf, StubctlError, UsageError } from '../base/errors.js';
import { formatBytes } from '../base/units.js';

const MAX_BODY_BYTES = 4 * 1024 * 1024;

/** A failure with an HTTP status of its own. */
export class Refusal extends StubctlError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function bodyOf(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  // Destroying the request would take the answer with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > MAX_BODY_BYTES) break;
    chunks.push(chunk);
  }
  if (bytes <= MAX_BODY_BYTES) return Buffer.concat(chunks);
  request.resume();
  throw new Refusal(413, `The console takes at most ${formatBytes(MAX_BODY_BYTES)} at once.`);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`The body is not JSON: ${messageOf(error)}`);
  }
}

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
}

/** What is not the caller's fault lies with the environment or the way to it. */
export function sendFailure(response: ServerResponse, error: unknown): void {
  const status = error instanceof Refusal ? error.status : error instanceof UsageError ? 400 : 502;
  if (response.headersSent) response.destroy();
  else sendJson(response, { error: messageOf(error) }, status);
}
