import { StubctlError } from '../../../base/errors.js';
import type { Progress } from '../../../base/progress.js';
import { formatBytes } from '../../../base/units.js';
import type { Engine } from '../engine/engine.js';
import { EngineError } from '../engine/errors.js';
import { loginFor } from './credentials.js';
import { type JobEvent, runJob } from './job.js';
import { DOCKER_HUB, parseReference } from './reference.js';

const REPORT_EVERY_MS = 1000;

export interface PullOptions {
  progress: Progress;
  /** What to try if it fails. */
  hint?: string;
  signal?: AbortSignal;
}

/** Sums the events of a pull's layers. */
export class PullTally {
  private readonly layers = new Map<string, { bytes: number; done: boolean }>();

  add({ id, status = '', progressDetail }: JobEvent): void {
    if (!id || !progressDetail) return;
    const layer = this.layers.get(id) ?? { bytes: 0, done: false };
    if (status === 'Downloading') layer.bytes = progressDetail.current ?? layer.bytes;
    layer.done ||= status === 'Pull complete' || status === 'Already exists';
    this.layers.set(id, layer);
  }

  toString(): string {
    const layers = [...this.layers.values()];
    const bytes = layers.reduce((sum, layer) => sum + layer.bytes, 0);
    return `${layers.filter(({ done }) => done).length} of ${layers.length} layers, ${formatBytes(bytes)}`;
  }
}

function loginAdvice(reason: string, registry: string): string[] {
  if (!/unauthorized|denied|no basic auth|authentication required/i.test(reason)) return [];
  return [
    `If it is private, run "docker login${registry === DOCKER_HUB ? '' : ` ${registry}`}" on this machine.`,
  ];
}

export async function pull(
  engine: Engine,
  image: string,
  { progress, hint, signal }: PullOptions,
): Promise<void> {
  const { registry, repository, version } = parseReference(image);
  progress.working(`Pulling ${image}`);
  const login = await loginFor(registry, process.env, progress);
  const tally = new PullTally();
  let reportedAt = Date.now();
  const onEvent = (event: JobEvent) => {
    tally.add(event);
    if (Date.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = Date.now();
    progress.working(`Pulling ${image}: ${tally}`);
  };
  try {
    await runJob(engine, {
      begin: (docker, abortSignal) =>
        docker.createImage(login ?? {}, { fromImage: repository, tag: version, abortSignal }),
      onEvent,
      signal,
    });
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    const lines = [
      `Cannot pull ${image}: ${error.reason}`,
      ...loginAdvice(error.reason, registry),
      ...(hint ? [hint] : []),
    ];
    throw new StubctlError(lines.join('\n'));
  }
  progress.working(`Pulled ${image}: ${tally}`);
}
