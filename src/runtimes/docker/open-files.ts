import type { Engine } from './engine/engine.js';
import { EngineError } from './engine/errors.js';
import { EMPTY_IMAGE, EMPTY_REPOSITORY, ensureEmptyImage } from './images/empty.js';

/** Tried in turn. After the last, the engine's own default serves. */
const LIMITS = [262_144, 65_536, 16_384, 4096];

const refusalTag = (limit: number) => `refuses-${limit}-open-files`;

export function refusesLimit(error: unknown): boolean {
  return error instanceof EngineError && /setting rlimit/.test(error.reason);
}

/**
 * How many files a container may open. An engine does not tell its own limit, and fails the start of a container that
 * asks for more. So each refusal is noted on the host, as a tag of the empty image, and costs only one start.
 */
export class OpenFileLimit {
  private tags?: Promise<string[]>;

  constructor(private readonly engine: Engine) {}

  async highest(): Promise<number | undefined> {
    this.tags ??= ensureEmptyImage(this.engine);
    const tags = await this.tags;
    return LIMITS.find((limit) => !tags.includes(`${EMPTY_REPOSITORY}:${refusalTag(limit)}`));
  }

  async noteRefusal(limit: number): Promise<void> {
    const tag = refusalTag(limit);
    (await this.tags)?.push(`${EMPTY_REPOSITORY}:${tag}`);
    await this.engine.call((docker) => docker.getImage(EMPTY_IMAGE).tag({ repo: EMPTY_REPOSITORY, tag }));
  }
}
