// The library's two functions, over what the CLI uses.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../base/errors.js';
import { silent } from '../base/progress.js';
import { locateManifest } from '../manifest/locate.js';
import { loadProject } from './load/project.js';
import { plainSuite } from './load/suites.js';
import type { CommonOptions, RunOptions, UpOptions } from './options.js';
import { createRunFolder } from './results/folder.js';
import type { RunResult } from './results/results.js';
import { runJobs } from './run.js';
import { matrixFilter, overridden, selectJobs } from './select.js';
import { Access, type AccessOptions } from './session/access.js';
import { Session } from './session/session.js';
import { States } from './states/builder.js';
import { type Stubs, stubsOf } from './stubs.js';

const assignments = (values: Record<string, unknown> = {}) =>
  Object.entries(values).map(([name, value]) => `${name}=${value}`);

function projectOf(options: CommonOptions, command?: string[]) {
  const { env } = process;
  const { name, runtime = env.STUBCTL_RUNTIME, host = env.STUBCTL_HOST, cwd } = options;
  const file = locateManifest(options.file ?? (env.STUBCTL_FILE || undefined), cwd);
  const changes = { variables: assignments(options.variables), settings: assignments(options.set) };
  return loadProject({ file, name, runtime, host, command, baseImage: env.STUBCTL_BASE_IMAGE, ...changes });
}

function accessOptions(options: CommonOptions): AccessOptions {
  const { env } = process;
  const {
    owner = env.STUBCTL_OWNER,
    sshKey = env.STUBCTL_SSH_KEY,
    knownHosts = env.STUBCTL_KNOWN_HOSTS,
  } = options;
  const { acceptHostKey, onProgress = silent.note } = options;
  return {
    owner,
    sshKey,
    knownHosts,
    acceptHostKey,
    progress: { ...silent, note: onProgress, working: onProgress },
  };
}

/** Brings up a fresh environment under a name of its own, and resolves when it answers. A failure leaves nothing. */
export async function up(options: UpOptions = {}): Promise<Stubs> {
  const { cache = true, autoPorts = false, results, signal = new AbortController().signal } = options;
  const project = await projectOf(options);
  const isWanted = matrixFilter(project, options.matrix);
  const variant = project.variants.find(({ combination }) => isWanted(combination));
  if (!variant)
    throw new UsageError('The matrix has no such combination. Name its variables and its manifest.');
  const { manifest } = variant;
  const { stubs, state: stateName = '' } = overridden(
    plainSuite('up', [...manifest.chosen]),
    variant,
    options,
  );
  const state = variant.states.get(stateName);

  const access = new Access(accessOptions(options));
  const folder = await (results === undefined
    ? mkdtemp(join(tmpdir(), 'stubctl-'))
    : createRunFolder(project.file.folder, { results }));
  let session: Session | undefined;
  const release = async () => {
    try {
      await session?.remove();
    } finally {
      await access.close();
      if (results === undefined) await rm(folder, { recursive: true, force: true });
    }
  };
  try {
    const from =
      state &&
      (await new States({ project, access, folder, autoPorts, cache, signal }).obtain(state, variant));
    const { progress } = access.options;
    session = new Session(await access.runtimeFor(manifest.target), {
      access,
      manifest,
      stubs,
      from,
      autoPorts,
      folder,
      progress,
    });
    await session.start(signal);
    return await stubsOf(session, { variables: variant.variables, aws: options.aws, release });
  } catch (error) {
    await release();
    throw error;
  }
}

/** The CLI's flags are checked as they are parsed. With a `parallel` of 0, a run would test nothing and pass. */
function checkNumbers({ parallel = 1, timeoutMs = 1 }: RunOptions): void {
  if (!Number.isInteger(parallel) || parallel < 1)
    throw new UsageError(`"parallel" takes a whole number of 1 or more, not ${parallel}.`);
  if (!(timeoutMs > 0)) throw new UsageError(`"timeoutMs" takes a number above 0, not ${timeoutMs}.`);
}

/** Does what `stubctl run` does. A suite that fails is part of the result; only a mistake in the request throws. */
export async function run(options: RunOptions = {}): Promise<RunResult> {
  checkNumbers(options);
  const project = await projectOf(options, options.command);
  return runJobs(project, selectJobs(project, options), { ...options, ...accessOptions(options) });
}
