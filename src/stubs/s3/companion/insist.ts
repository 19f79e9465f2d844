import { setTimeout as sleep } from 'node:timers/promises';
import { S3ServiceException } from '@aws-sdk/client-s3';
import { hasCode, messageOf, StubctlError } from '../../../base/errors.js';
import { isUntrusted } from '../../../tls/untrusted.js';
import type { WorkerContext } from '../../../worker/worker.js';

const RETRY_MS = 200;

export const statusOf = (error: unknown) =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

function explain(error: unknown, engine: string | undefined): string {
  const status = statusOf(error);
  if (status === 403) return 'Access is denied. Check "accessKey" and "secretKey", and what they may do.';
  if (status === 301) return 'The bucket is in another region. Check "region" and "url".';
  if (error instanceof S3ServiceException) return `It answered ${status} ${error.name}: ${error.message}`;
  if (isUntrusted(error)) return 'Its certificate is not trusted. Name its authority in "ca".';
  if (hasCode(error, 'EPROTO')) return 'TLS failed. If the store has none, start "url" with http://.';
  const said = `${messageOf(error).replace(/\.?(\n.*)?$/s, '')}.`;
  return engine === 'external' ? `${said} Check "url", and that an S3 server runs there.` : said;
}

/** Repeats `attempt` until it succeeds or the patience ends. `what` completes the sentence "Cannot ...". */
export async function insist(
  what: string,
  attempt: () => Promise<unknown>,
  patienceMs: number,
  { name, peer, signal }: WorkerContext,
): Promise<void> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return void (await attempt());
    } catch (error) {
      const { fields, engine } = peer(name);
      if (Date.now() > deadline)
        throw new StubctlError(`Cannot ${what} at ${fields.url}. ${explain(error, engine)}`);
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}
