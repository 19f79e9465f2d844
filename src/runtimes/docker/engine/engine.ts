import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import type Docker from 'dockerode';
import { StubctlError } from '../../../base/errors.js';
import { formatDuration } from '../../../base/units.js';
import { LinkAgent } from './agent.js';
import { explain, NoAnswerError } from './errors.js';
import type { Link } from './link.js';

export const CALL_TIMEOUT_MS = 60_000;
const GIVE_UP_FOR_MS = 5000;
const PING_TIMEOUT_MS = 20_000;
/** Minor versions of the API: Docker 20.10's, and the oldest that Docker 29 takes. */
const API = { oldest: 41, newest: 44 };

/** The version to speak to an engine whose own is `offered`. */
export function negotiate(offered: string | undefined, label: string): string {
  const minor = Number(/^1\.(\d+)$/.exec(offered ?? '')?.[1]);
  if (Number.isNaN(minor)) throw new StubctlError(`What answers on ${label} is not a Docker engine.`);
  if (minor < API.oldest)
    throw new StubctlError(`Docker on ${label} is too old (API ${offered}). Upgrade it to 20.10 or later.`);
  return `v1.${Math.min(minor, API.newest)}`;
}

class SilenceError extends NoAnswerError {}

async function within<T>(timeoutMs: number, label: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    const message = `Docker on ${label} did not answer within ${formatDuration(timeoutMs)}.`;
    timer = setTimeout(() => reject(new SilenceError(message)), timeoutMs);
  });
  try {
    return await Promise.race([work, silence]);
  } catch (error) {
    throw explain(error, label);
  } finally {
    clearTimeout(timer);
  }
}

async function ping(agent: LinkAgent): Promise<string | undefined> {
  const [response]: IncomingMessage[] = await once(get({ agent, path: '/_ping' }), 'response');
  return response?.resume().headers['api-version']?.toString();
}

/** A Docker engine whose every call ends, with an answer or with words for the user. */
export class Engine {
  private silence?: { error: SilenceError; until: number };

  private constructor(
    readonly link: Link,
    readonly apiVersion: string,
    private readonly agent: LinkAgent,
    private readonly docker: Docker,
  ) {}

  static async over(link: Link): Promise<Engine> {
    const agent = new LinkAgent(link);
    try {
      const version = negotiate(await within(PING_TIMEOUT_MS, link.label, ping(agent)), link.label);
      return new Engine(link, version, agent, await clientFor(agent, version));
    } catch (error) {
      agent.destroy();
      throw error;
    }
  }

  async call<T>(work: (docker: Docker) => Promise<T>, timeoutMs = CALL_TIMEOUT_MS): Promise<T> {
    // Undoing takes many calls, and each would wait as long again.
    if (this.silence && Date.now() < this.silence.until) throw this.silence.error;
    try {
      return await within(timeoutMs, this.link.label, work(this.docker));
    } catch (error) {
      if (error instanceof SilenceError) this.silence = { error, until: Date.now() + GIVE_UP_FOR_MS };
      throw error;
    }
  }

  /** A response's chunks. With no `patienceMs` it may be silent for ever, as a log may. */
  async *read(response: NodeJS.ReadableStream, patienceMs?: number): AsyncGenerator<Buffer> {
    const chunks = (response as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
    try {
      for (;;) {
        const next = await (patienceMs ? within(patienceMs, this.link.label, chunks.next()) : chunks.next());
        if (next.done) return;
        yield next.value;
      }
    } catch (error) {
      throw explain(error, this.link.label);
    } finally {
      (response as IncomingMessage).destroy();
    }
  }

  close(): Promise<void> {
    this.agent.destroy();
    return this.link.close();
  }
}

async function clientFor(agent: LinkAgent, version: string): Promise<Docker> {
  const { default: Client } = await import('dockerode');
  // dockerode lets DOCKER_HOST override its options, and throws for one that it cannot read.
  const { env } = process;
  process.env = {};
  try {
    return new Client({ host: 'localhost', protocol: 'http', version, agent } as Docker.DockerOptions);
  } finally {
    process.env = env;
  }
}
