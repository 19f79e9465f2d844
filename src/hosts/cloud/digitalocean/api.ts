import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf, StubctlError, UsageError } from '../../../base/errors.js';
import type { Progress } from '../../../base/progress.js';
import { formatDuration } from '../../../base/units.js';

const STANDARD_URL = 'https://api.digitalocean.com';
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const REQUEST_TIMEOUT_MS = 30_000;
const MAX_WAIT_MS = 5 * 60_000;
const MAX_FAILURES = 5;
const FIRST_BACKOFF_MS = 250;

const errorBody = z.object({ message: z.string() });

export class ApiError extends StubctlError {
  /** `status` is missing where no answer came. */
  constructor(
    message: string,
    readonly status?: number,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }

  /** Whether the request may have been carried out all the same. */
  get isUncertain(): boolean {
    return this.status === undefined || this.status >= 500;
  }
}

export interface Call<T> {
  answer: z.ZodType<T>;
  body?: object;
  /** A call that must not be made twice is not repeated after an uncertain end, nor abandoned on its way. */
  once?: boolean;
  signal?: AbortSignal;
}

function tokenFromEnvironment(): string {
  const token = process.env.DIGITALOCEAN_TOKEN?.trim();
  if (token && /^[!-~]+$/.test(token)) return token;
  throw new UsageError('Set DIGITALOCEAN_TOKEN to a personal access token of your DigitalOcean account.');
}

function urlFromEnvironment(): string {
  const typed = process.env.DIGITALOCEAN_API_URL || STANDARD_URL;
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (url?.protocol === 'https:' || (url?.protocol === 'http:' && LOOPBACK.test(url.hostname))) {
    return url.origin + url.pathname.replace(/(\/v2)?\/?$/, '');
  }
  throw new UsageError('DIGITALOCEAN_API_URL must be an https:// URL, or an http:// one on loopback.');
}

async function refusal(response: Response): Promise<ApiError> {
  const { status, statusText, headers } = response;
  // A proxy's error page is not JSON.
  const body = errorBody.safeParse(await response.json().catch(() => undefined));
  const said = (body.data?.message ?? statusText).replace(/\.$/, '');
  const advice = status === 401 || status === 403 ? ' Check DIGITALOCEAN_TOKEN and its scopes.' : '';
  const retryAfterMs = Number(headers.get('retry-after')) * 1000 || undefined;
  return new ApiError(`DigitalOcean answered ${status}: ${said}.${advice}`, status, retryAfterMs);
}

export class Api {
  private readonly token = tokenFromEnvironment();
  private readonly url = urlFromEnvironment();

  constructor(private readonly progress: Progress) {}

  /** Waits out the rate limit, and tries again after a failure that may pass. */
  async call<T>(method: string, path: string, call: Call<T>): Promise<T> {
    const deadline = Date.now() + MAX_WAIT_MS;
    for (let tries = 1, failures = 0; ; tries++) {
      call.signal?.throwIfAborted();
      try {
        return await this.send(method, path, call);
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        const mayPass =
          error.status === 429 || (error.isUncertain && !call.once && ++failures < MAX_FAILURES);
        const waitMs = error.retryAfterMs ?? FIRST_BACKOFF_MS * 2 ** (tries - 1);
        if (!mayPass || Date.now() + waitMs > deadline) throw error;
        this.progress.working(`${error.message} Trying again in ${formatDuration(waitMs)}`);
        await sleep(waitMs, undefined, { signal: call.signal });
      }
    }
  }

  private async send<T>(method: string, path: string, { answer, body, once, signal }: Call<T>): Promise<T> {
    const timeout = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
    try {
      const response = await fetch(`${this.url}/v2${path}`, {
        method,
        headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
        body: body && JSON.stringify(body),
        redirect: 'error',
        signal: signal && !once ? AbortSignal.any([signal, timeout]) : timeout,
      });
      if (!response.ok) throw await refusal(response);
      return answer.parse(response.status === 204 ? undefined : await response.json());
    } catch (error) {
      if (error instanceof ApiError) throw error;
      if (timeout.aborted)
        throw new ApiError(`${this.url} did not answer in ${formatDuration(REQUEST_TIMEOUT_MS)}.`);
      if (error instanceof TypeError)
        throw new ApiError(`No answer from ${this.url}: ${messageOf(error.cause ?? error)}.`);
      if (!once) signal?.throwIfAborted();
      throw new ApiError(`The answer of ${this.url} is not what DigitalOcean's API gives.`);
    }
  }
}
