import { stripVTControlCharacters } from 'node:util';
import { StubctlError } from '../../../base/errors.js';
import { archiveOf } from '../engine/archive.js';
import type { Engine } from '../engine/engine.js';
import { EngineError } from '../engine/errors.js';
import type { Recipe } from '../spec/worker-image.js';
import { runJob } from './job.js';

const OUTPUT_LINES_SHOWN = 15;

export async function build(engine: Engine, recipe: Recipe, signal?: AbortSignal): Promise<void> {
  const { archive } = await archiveOf(recipe.context());
  const options = { ...recipe.options, t: recipe.tag, buildargs: recipe.buildArgs, forcerm: true };
  let output = '';
  try {
    await runJob(engine, {
      begin: (docker, abortSignal) => docker.buildImage(archive, { ...options, abortSignal }),
      onEvent: ({ stream = '' }) => {
        output += stream;
      },
      signal,
    });
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    const lines = stripVTControlCharacters(output)
      .split('\n')
      .filter((line) => line.trim());
    const last = lines.slice(-OUTPUT_LINES_SHOWN).map((line) => `\n  ${line}`);
    throw new StubctlError(`Cannot build ${recipe.title}: ${error.reason}${last.join('')}`);
  }
}
