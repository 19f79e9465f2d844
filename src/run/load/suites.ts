import { z } from 'zod';
import type { Source } from '../../manifest/source.js';
import { service } from '../../stubs/service/kind.js';
import { DEFAULT_PROBE_TIMEOUT_MS, loadProbes, stubsProbed } from '../../stubs/service/probes.js';
import { DEFAULT_TIMEOUT_MS, type Suite } from '../model.js';
import { suiteKeys } from '../schema.js';
import { knownName, namedEntries, withTheirDependencies } from './names.js';
import { checkVariables, loadStep, loadSteps, readMap, type StepContext } from './steps.js';

/** Steps are checked as they are loaded, where it is known which form each has. */
export const ANY_STEPS = z.unknown().optional();

const keys = { ...suiteKeys, test: ANY_STEPS, before: ANY_STEPS, after: ANY_STEPS };

/** What a suite is where nothing is said. */
export function plainSuite(name: string, stubs: string[]): Suite {
  const switches = { skip: false, only: false, allowFailure: false };
  return {
    name,
    stubs,
    waitOn: [],
    before: [],
    after: [],
    env: {},
    tags: [],
    timeoutMs: DEFAULT_TIMEOUT_MS,
    ...switches,
  };
}

function stubsOf(suite: Source, { stubs, loaded }: StepContext): string[] {
  const named = suite.at('stubs').listed.flatMap((stub) => knownName(stub, 'stub', stubs) ?? []);
  const probed = stubsProbed(suite.at('waitOn'), stubs).map(({ to }) => to);
  return named.length > 0 ? withTheirDependencies([...named, ...probed], loaded) : stubs;
}

async function loadSuite(
  name: string,
  source: Source,
  around: StepContext,
  states: string[],
): Promise<Suite> {
  const declared = readMap(source, keys);
  const stubs = stubsOf(source, around);
  if (!declared) return plainSuite(name, stubs);
  const {
    env,
    timeout = DEFAULT_TIMEOUT_MS,
    tags = [],
    skip = false,
    only = false,
    allowFailure = false,
  } = declared;
  const context = { ...around, dependsOn: stubs };
  checkVariables(source, context);
  const serviceOf = (stub: string) => context.configOf(service, stub);
  return {
    name,
    stubs,
    env,
    timeoutMs: timeout,
    tags: [tags].flat(),
    skip,
    only,
    allowFailure,
    state: knownName(source.at('state'), 'state', states),
    waitOn: loadProbes(source.at('waitOn'), {
      stubs: around.stubs,
      timeoutMs: DEFAULT_PROBE_TIMEOUT_MS,
      serviceOf,
    }),
    before: await loadSteps(source.at('before'), context),
    test: declared.test === undefined ? undefined : await loadStep(source.at('test'), context),
    after: await loadSteps(source.at('after'), context),
  };
}

export async function loadSuites(root: Source, context: StepContext): Promise<Suite[]> {
  const testers = root.at('matrix', 'testers');
  const entries = namedEntries(root.at('suites'));
  const untested = entries.filter(([, source]) => source.at('test').orNothing().type === undefined);
  if (testers.keys.length === 0) {
    for (const [, source] of untested.filter(([, { type, value }]) => type === 'map' || value === null))
      source.keyProblem('It has nothing to run. Give it a "test", or add "matrix.testers".');
  } else if (entries.length === 0) return [plainSuite('default', context.stubs)];
  else if (untested.length === 0)
    testers.keyProblem(
      'Every suite has a "test" of its own, so none would use these. Drop one or the other.',
    );
  const suites: Suite[] = [];
  for (const [name, source] of entries)
    suites.push(await loadSuite(name, source, context, root.at('states').keys));
  return suites;
}
