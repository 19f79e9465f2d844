import type Docker from 'dockerode';
import type { Engine } from '../engine/engine.js';
import { EngineError } from '../engine/errors.js';

/** A step of a build, or the unpacking of a layer, can be silent for minutes. */
const PATIENCE_MS = 10 * 60_000;

export interface JobEvent {
  id?: string;
  status?: string;
  stream?: string;
  progressDetail?: { current?: number };
  error?: string;
  errorDetail?: { message?: string };
}

export interface Job {
  /** Passes `abortSignal` on to dockerode. */
  begin(docker: Docker, abortSignal?: AbortSignal): Promise<NodeJS.ReadableStream>;
  onEvent?(event: JobEvent): void;
  signal?: AbortSignal;
}

/** Follows a pull, build or import to its end. Its failure comes as an event, in a response that began with 200. */
export async function runJob(engine: Engine, { begin, onEvent, signal }: Job): Promise<void> {
  const response = await engine.call((docker) => begin(docker, signal), PATIENCE_MS);
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of engine.read(response, PATIENCE_MS)) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines.filter((text) => text.trim())) {
      const event: JobEvent = JSON.parse(line);
      const failure = event.errorDetail?.message ?? event.error;
      if (failure) throw new EngineError(failure);
      onEvent?.(event);
    }
  }
}
