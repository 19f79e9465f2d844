import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LogOptions } from '../../environment/runtime.js';
import type { Engine } from './engine/engine.js';
import { CONFLICT, hasStatus, NOT_FOUND } from './engine/errors.js';
import { type Frame, frames } from './engine/frames.js';

const ASK_AGAIN_MS = 500;
const OUTPUTS = { stdout: true, stderr: true, timestamps: true };
const NANOSECONDS = 1_000_000_000n;

export interface ContainerLogOptions extends LogOptions {
  /** Ends the following, for a container that will not start again. */
  isOver?(): Promise<boolean>;
}

/** Joins the engine's messages, each of which starts with its time, into lines. A long line comes in several. */
export class LogLines {
  private readonly unfinished = new Map<number, Buffer[]>();
  private lastNs = 0n;

  add({ source, bytes }: Frame): string[] {
    const space = bytes.indexOf(' ');
    this.note(bytes.toString('latin1', 0, space));
    const parts = [...(this.unfinished.get(source) ?? []), bytes.subarray(space + 1)];
    const isWhole = bytes.at(-1) === 0x0a;
    this.unfinished.set(source, isWhole ? [] : parts);
    return isWhole
      ? [
          Buffer.concat(parts)
            .toString()
            .replace(/\r?\n$/, ''),
        ]
      : [];
  }

  rest(): string[] {
    return [...this.unfinished.values()].flatMap((parts) => Buffer.concat(parts).toString() || []);
  }

  /** Just after the last message, by the engine's clock and in its notation. */
  get since(): string {
    const ns = this.lastNs + 1n;
    return `${ns / NANOSECONDS}.${String(ns % NANOSECONDS).padStart(9, '0')}`;
  }

  private note(time: string): void {
    const [, whole, fraction = '', zone] = /^(.{19})(?:\.(\d{1,9}))?(.+)$/.exec(time) ?? [];
    const ms = Date.parse(`${whole}${zone}`);
    if (Number.isNaN(ms)) return;
    const ns = BigInt(ms) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
    if (ns > this.lastNs) this.lastNs = ns;
  }
}

async function* written(engine: Engine, name: string, part: { tail?: number; since?: string }) {
  const options = { ...OUTPUTS, ...part, follow: false as const };
  yield await engine.call((docker) => docker.getContainer(name).logs(options));
}

/** Ends when the container does. */
async function* coming(engine: Engine, name: string, since: string, abortSignal: AbortSignal) {
  const options = { ...OUTPUTS, since, abortSignal, follow: true as const };
  yield* engine.read(await engine.call((docker) => docker.getContainer(name).logs(options)));
}

async function* linesOf(
  engine: Engine,
  name: string,
  { tail, follow, isOver }: ContainerLogOptions,
): AsyncGenerator<string> {
  const lines = new LogLines();
  // One message even where none is wanted, to learn where following begins.
  for await (const frame of frames(
    written(engine, name, tail === undefined ? {} : { tail: Math.max(tail, 1) }),
  )) {
    const whole = lines.add(frame);
    if (tail !== 0) yield* whole;
  }
  if (!follow && tail !== 0) yield* lines.rest();
  while (follow && !follow.aborted) {
    const { since } = lines;
    const isLast = await isOver?.();
    // Where streams are scarce, a few followed logs would hold them all.
    const chunks = engine.link.scarce
      ? written(engine, name, { since })
      : coming(engine, name, since, follow);
    for await (const frame of frames(chunks)) yield* lines.add(frame);
    if (isLast) return;
    await sleep(ASK_AGAIN_MS, undefined, { signal: follow });
  }
}

/** Following goes on across restarts, and ends when the container is removed. */
export async function* readLog(
  engine: Engine,
  name: string,
  options: ContainerLogOptions,
): AsyncGenerator<string> {
  // Every followed log listens to the one signal.
  if (options.follow) setMaxListeners(0, options.follow);
  try {
    yield* linesOf(engine, name, options);
  } catch (error) {
    if (!options.follow?.aborted && !hasStatus(error, NOT_FOUND, CONFLICT)) throw error;
  }
}
