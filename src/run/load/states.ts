import { sep } from 'node:path';
import { RESULTS_FOLDER } from '../../base/home.js';
import { filesAt } from '../../check/suite/find.js';
import type { Source } from '../../manifest/source.js';
import { service } from '../../stubs/service/kind.js';
import { DEFAULT_TIMEOUT_MS, type State } from '../model.js';
import { stateKeys } from '../schema.js';
import { knownName, namedEntries, withTheirDependencies } from './names.js';
import { checkVariables, loadSteps, readMap, type StepContext } from './steps.js';
import { ANY_STEPS } from './suites.js';

const keys = { ...stateKeys, setup: ANY_STEPS };

/** A job that nothing waits for, such as a load generator, is a test and no part of a set-up. */
function defaultStubs({ loaded, configOf }: StepContext): string[] {
  const lasting = loaded.filter(({ name, kind }) => !kind.dependsOnAll && !configOf(service, name)?.once);
  return lasting.map(({ name }) => name);
}

async function inputsOf(inputs: Source): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of inputs.listed) {
    const found = await filesAt(pattern.written ?? '', pattern.position.folder, '**');
    if (found.length === 0) pattern.problem('Found no file there. Name a file, a folder or a pattern.');
    files.push(...found.filter((path) => !path.split(sep).includes(RESULTS_FOLDER)));
  }
  return files;
}

async function loadState(name: string, source: Source, parent: State | undefined, around: StepContext) {
  const declared = readMap(source, keys);
  const named = source.at('stubs').listed.flatMap((stub) => knownName(stub, 'stub', around.stubs) ?? []);
  const own = named.length > 0 ? named : defaultStubs(around);
  const stubs = withTheirDependencies([...(parent?.stubs ?? []), ...own], around.loaded);
  const context = { ...around, dependsOn: stubs };
  checkVariables(source, context);
  const [setup, inputs] = [await loadSteps(source.at('setup'), context), await inputsOf(source.at('inputs'))];
  const { env = {}, timeout: timeoutMs = DEFAULT_TIMEOUT_MS } = declared ?? {};
  return { name, parent, stubs, setup, inputs, env, timeoutMs };
}

/** Each after its parent. */
export async function loadStates(source: Source, context: StepContext): Promise<Map<string, State>> {
  const states = new Map<string, State>();
  const load = async (name: string, trail: string[]): Promise<State> => {
    const from = source.at(name, 'from');
    const parentName = knownName(from, 'state', source.keys);
    let parent: State | undefined;
    if (parentName !== undefined && trail.includes(parentName)) {
      const cycle = [...trail.slice(trail.indexOf(parentName)), parentName].join(' -> ');
      from.problem(`These states build on each other: ${cycle}. Remove one "from".`);
    } else if (parentName !== undefined) {
      parent = states.get(parentName) ?? (await load(parentName, [...trail, parentName]));
    }
    const state = await loadState(name, source.at(name), parent, context);
    states.set(name, state);
    return state;
  };
  for (const [name] of namedEntries(source)) if (!states.has(name)) await load(name, [name]);
  return states;
}
