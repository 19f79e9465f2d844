import { setTimeout as sleep } from 'node:timers/promises';
import { S3ServiceException } from '@aws-sdk/client-s3';
import { messageOf, StubctlError } from '../../../base/errors.js';
import { formatDuration } from '../../../base/units.js';

const BACK_OFF_MS = { first: 50, longest: 1000 };

interface Patience {
  /** For one attempt. */
  timeoutMs: number;
  /** From the first failure of a request. */
  retryForMs: number;
}

export type Request<T> = (options: { abortSignal: AbortSignal }) => Promise<T>;

/** A request that was given up. */
export class StoreError extends StubctlError {
  /** Undefined where no answer came. */
  readonly status?: number;
  readonly code?: string;

  constructor(action: string, cause: unknown) {
    const answer = cause instanceof S3ServiceException ? cause : undefined;
    super(`Cannot ${action}: ${answer ? describe(answer) : messageOf(cause)}`, { cause });
    this.status = answer?.$metadata.httpStatusCode;
    this.code = answer?.name;
  }

  /** The store has said no, and would again. */
  get refused(): boolean {
    const { status = 500, code } = this;
    if (status === 408 || status === 429 || code === 'RequestTimeout') return false;
    return status < 500 || status === 501;
  }
}

/** The answer to a HEAD has no body, so the SDK knows only its status. */
function describe({ name, message, $metadata }: S3ServiceException): string {
  const status = `status ${$metadata.httpStatusCode}`;
  return /^Unknown(Error)?$/.test(message) ? status : `${name} (${status}): ${message}`;
}

export const isRefusal = (error: unknown): error is StoreError =>
  error instanceof StoreError && error.refused;

/** Times requests out and repeats them. The SDK's own retries draw on a quota, which an outage empties. */
export class Requests {
  retries = 0;

  constructor(
    private readonly patience: Patience,
    private readonly stopping: AbortSignal,
    private readonly onRetry: (error: StoreError) => void,
  ) {}

  /** `action` completes the sentence "Cannot ...". */
  async make<T>(action: string, request: Request<T>): Promise<T> {
    let giveUpAtMs: number | undefined;
    for (let waitMs = BACK_OFF_MS.first; ; waitMs = Math.min(BACK_OFF_MS.longest, waitMs * 2)) {
      try {
        return await this.once(request);
      } catch (cause) {
        const error = new StoreError(action, cause);
        giveUpAtMs ??= performance.now() + this.patience.retryForMs;
        if (error.refused || this.stopping.aborted || performance.now() >= giveUpAtMs) throw error;
        this.retries++;
        this.onRetry(error);
        await sleep(waitMs * (0.5 + Math.random() / 2));
      }
    }
  }

  private async once<T>(request: Request<T>): Promise<T> {
    const { timeoutMs } = this.patience;
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), timeoutMs);
    try {
      return await request({ abortSignal: timeout.signal });
    } catch (error) {
      throw timeout.signal.aborted ? new Error(`no answer came within ${formatDuration(timeoutMs)}`) : error;
    } finally {
      clearTimeout(timer);
    }
  }
}
