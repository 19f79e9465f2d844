import { setMaxListeners } from 'node:events';
import { resolve } from 'node:path';
import { mapAtMost } from '../base/concurrency.js';
import { UsageError } from '../base/errors.js';
import type { Dict } from '../behaviour/template/values.js';
import { type Problem, ProblemsError, throwIfAny } from '../manifest/problems.js';
import { Registry } from './registry.js';
import { prepareReports } from './reports/save.js';
import { type CaseResult, type RunResult, type Status, type SuiteResult, statusOf } from './results.js';
import { nameOfCase, runCase } from './runner/case.js';
import { Secrets } from './secrets.js';
import { isExecutor } from './suite/executors.js';
import { readSource } from './suite/file.js';
import { findSuiteFiles } from './suite/find.js';
import { unknownNamesIn } from './suite/names.js';
import { at, blaming, itemsOf } from './suite/nodes.js';
import { loadSuite, type Suite, type Surroundings } from './suite/suite.js';
import { Variables } from './variables/variables.js';

/** The credentials among an environment's variables. */
const CREDENTIAL = /^(?:STUB|AWS)_\w*(?:PASSWORD|SECRET_KEY|SECRET_ACCESS_KEY|TOKEN)$/;

export interface CheckOptions {
  /** They win over a suite's own, and may hold templates. */
  variables?: Dict;
  /** The names of variables to mask, besides those that a suite lists. */
  secrets?: string[];
  libDirs?: string[];
  /** Packages, or paths from the working folder. */
  plugins?: string[];
  /** How many suites run at once. */
  parallel?: number;
  /** A suite ends with its first failed step. */
  stopOnFailure?: boolean;
  /** Keeps the output of the steps that pass, too. */
  verbose?: boolean;
  /** Reports to write into `outputDir`. */
  formats?: string[];
  outputDir?: string;
  signal?: AbortSignal;
  /** Called as each case ends, with its secrets masked. */
  onCase?(result: CaseResult, file: string): void;
}

const commandLine = (origin: string) => ({ origin, folder: process.cwd() });

export async function registryWith(plugins: string[] = []): Promise<Registry> {
  const registry = new Registry();
  for (const plugin of plugins) await registry.load(plugin, commandLine('--plugin'));
  return registry;
}

function givenVariables({ variables = {}, libDirs = [], outputDir = '' }: CheckOptions): Variables {
  const builtIns = {
    'venom.datetime': new Date().toISOString().replace(/\.\d+/, ''),
    'venom.timestamp': Math.floor(Date.now() / 1000),
    'venom.executable': process.argv[1],
    'venom.libdir': libDirs.join(':'),
    'venom.outputdir': outputDir,
  };
  return blaming(commandLine('--var'), () => new Variables().with(builtIns).declare(variables));
}

async function loadSuites(paths: string[], around: Surroundings): Promise<Suite[]> {
  const suites: Suite[] = [];
  const problems: Problem[] = [];
  for (const path of await findSuiteFiles(paths)) {
    try {
      const text = await readSource(path);
      if (!isExecutor(text)) suites.push(await loadSuite(text, path, around));
    } catch (error) {
      if (!(error instanceof ProblemsError)) throw error;
      problems.push(...error.problems);
    }
  }
  throwIfAny([...problems, ...suites.flatMap(unknownNamesIn)]);
  const parts = suites
    .flatMap(({ cases }) => cases)
    .flatMap((node) => [at(node, 'steps'), at(node, 'sensors')]);
  if (parts.flatMap(itemsOf).length > 0) return suites;
  throw new UsageError(`Found no test in ${paths.join(', ')}. A suite has "testcases", each with "steps".`);
}

function notRun(name: string): CaseResult {
  return { name, status: 'SKIP', durationMs: 0, skipped: 'An earlier case failed.', steps: [] };
}

async function runSuite(suite: Suite, secrets: Secrets, options: CheckOptions): Promise<SuiteResult> {
  const { signal = new AbortController().signal, verbose = false, stopOnFailure = false } = options;
  const started = new Date();
  const cases: CaseResult[] = [];
  const scope = { suite, secrets, signal, verbose, stopOnFailure, exported: {} };
  for (const [index, node] of suite.cases.entries()) {
    if (signal.aborted) break;
    const stopped = stopOnFailure && statusOf(cases) === 'FAIL';
    const result = secrets.mask(
      stopped ? notRun(nameOfCase(node, index + 1)) : await runCase(node, index + 1, scope),
    );
    cases.push(result);
    options.onCase?.(result, suite.file);
  }
  const { name, file, warnings } = suite;
  const times = { startedAt: started.toISOString(), durationMs: Date.now() - started.getTime() };
  return { name, file, status: statusOf(cases), ...times, warnings, cases };
}

/**
 * Runs the suites at these files, folders or patterns. A failed test is a result. It throws a `UsageError`
 * before anything has run if a suite is wrong or there is no test, and the signal's reason once it has cleaned up.
 */
export async function runChecks(paths: string[], options: CheckOptions = {}): Promise<RunResult> {
  const startedMs = Date.now();
  const secrets = new Secrets();
  const registry = await registryWith(options.plugins);
  const libDirs = (options.libDirs ?? []).map((folder) => resolve(folder));
  const loaded = await loadSuites(paths, {
    given: givenVariables(options),
    secrets: options.secrets ?? [],
    libDirs,
    registry,
  });
  const saveReports = await prepareReports(registry, options.formats ?? [], options.outputDir ?? '.');
  for (const [name, value] of Object.entries(options.variables ?? {}))
    if (CREDENTIAL.test(name)) secrets.add(value);
  if (options.signal) setMaxListeners(0, options.signal);
  const suites = await mapAtMost(options.parallel ?? 1, loaded, (suite) => runSuite(suite, secrets, options));
  options.signal?.throwIfAborted();
  const count = (wanted: Status) =>
    suites.flatMap(({ cases }) => cases).filter(({ status }) => status === wanted).length;
  const counts = { passed: count('PASS'), failed: count('FAIL'), skipped: count('SKIP') };
  const run = secrets.mask<RunResult>({
    format: 1,
    status: statusOf(suites),
    durationMs: Date.now() - startedMs,
    counts,
    suites,
  });
  await saveReports(run);
  return run;
}
