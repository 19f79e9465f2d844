import { UsageError } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import type { Runtime } from '../environment/runtime.js';
import type { Target } from '../manifest/target.js';

export interface RuntimeRequest extends Pick<Target, 'runtime' | 'host'> {
  progress: Progress;
}

/** Loads only the runtime that is asked for. */
export async function openRuntime(request: RuntimeRequest): Promise<Runtime> {
  if (request.runtime !== 'local') throw new UsageError('Only the local runtime is available.');
  const { LocalRuntime } = await import('./local/runtime.js');
  return new LocalRuntime(request.progress);
}
