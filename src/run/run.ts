import { setMaxListeners } from 'node:events';
import { mapAtMost } from '../base/concurrency.js';
import { planEnvironment } from '../environment/plan.js';
import { type JobOptions, JobRun } from './job.js';
import type { Job, Project, State, Step } from './model.js';
import { createRunFolder, type Destinations, saveResults } from './results/folder.js';
import { type RunResult, type SuiteResult, totalOf } from './results/results.js';
import { Access, type AccessOptions } from './session/access.js';
import { States } from './states/builder.js';
import { testerServer } from './steps/container.js';
import type { Workplace } from './workplace.js';

export interface RunOptions
  extends AccessOptions,
    JobOptions,
    Destinations,
    Pick<Workplace, 'keep' | 'onOutput'> {
  /** How many environments are up at once. */
  parallel?: number;
  /** False builds every state again. */
  cache?: boolean;
  signal?: AbortSignal;
  onResult?(result: SuiteResult): void;
}

function lineageOf(state: State | undefined): State[] {
  return state ? [...lineageOf(state.parent), state] : [];
}

/** Throws for whatever would keep a job from starting on its runtime. Tells whether it has a fixed port. */
async function rehearse({ suite, test, variant }: Job, access: Access): Promise<boolean> {
  const { manifest, states } = variant;
  const runtime = await access.runtimeFor(manifest.target);
  const lineage = lineageOf(states.get(suite.state ?? ''));
  const steps: Step[] = [...lineage.flatMap(({ setup }) => setup), ...suite.before, test, ...suite.after];
  for (const step of steps) if ('container' in step) testerServer(step, runtime.containers);
  const chosen = new Set([suite, ...lineage].flatMap(({ stubs }) => stubs));
  const plan = planEnvironment({ ...manifest, chosen }, { runtime, secret: '', codeHash: '' });
  return plan.stubs.some(({ ports = {} }) => Object.values(ports).some(({ number }) => number !== 'auto'));
}

function runAll(jobs: Job[], workplace: Workplace, options: RunOptions): Promise<SuiteResult[]> {
  const states = new States(workplace);
  return mapAtMost(options.parallel ?? 1, jobs, async (job) => {
    const result = await new JobRun(job, workplace, options).run(states);
    options.onResult?.(result);
    return result;
  });
}

/** A suite that fails, and an interrupt, are results. It throws only before anything has started. */
export async function runJobs(project: Project, jobs: Job[], options: RunOptions): Promise<RunResult> {
  const { parallel = 1, cache = true, keep, signal = new AbortController().signal, onOutput } = options;
  const startedAt = new Date();
  const access = new Access(options);
  setMaxListeners(0, signal);
  try {
    const running = jobs.filter(({ skipped }) => !skipped);
    const hasFixedPorts = (await Promise.all(running.map((job) => rehearse(job, access)))).includes(true);
    const autoPorts = hasFixedPorts && running.length > 1 && (parallel > 1 || keep === true);
    if (autoPorts) options.progress.note('Environments will be up side by side, so fixed ports become auto.');
    const folder = await createRunFolder(project.file.folder, options);
    const suites = await runAll(
      jobs,
      { project, access, folder, autoPorts, cache, keep, signal, onOutput },
      options,
    );
    const result = totalOf(suites, startedAt, folder);
    await saveResults(result, options);
    return result;
  } finally {
    await access.close();
  }
}
