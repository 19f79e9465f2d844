// docmock's health check.
import { messageOf } from '../../../base/errors.js';
import { DEPENDENCY_TIMEOUT_MS } from '../limits.js';
import { headOf, type Reply, replyOf } from '../server/reply.js';
import type { Request } from '../server/request.js';

const textReply = (status: number, text: string) =>
  replyOf(headOf(status, [['Content-Type', 'text/plain; charset=utf-8']]), text);

export function isHealthCheck({ method, path }: Request): boolean {
  return path === '/_status/healthz' && (method === 'GET' || method === 'HEAD');
}

/** What is wrong with a dependency, which is named without its query, where a secret may be. */
async function troubleWith(url: string): Promise<string | undefined> {
  const [name] = url.split('?');
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(DEPENDENCY_TIMEOUT_MS) });
    await response.body?.cancel();
    return response.status === 200 ? undefined : `${name} answered ${response.status}`;
  } catch (error) {
    return `${name} did not answer: ${messageOf(error instanceof Error ? (error.cause ?? error) : error)}`;
  }
}

/** Checks that overlap share one round, so stubs that depend on each other cannot multiply it. */
export function compileHealth(dependencies: string[]): () => Promise<Reply> {
  let round: Promise<Reply> | undefined;
  async function check(): Promise<Reply> {
    const troubles = (await Promise.all(dependencies.map(troubleWith))).filter((trouble) => trouble);
    round = undefined;
    return troubles.length === 0 ? textReply(200, 'healthy') : textReply(412, `${troubles.join('\n')}\n`);
  }
  return () => {
    round ??= check();
    return round;
  };
}
