import { filesAt } from '../../check/suite/find.js';
import type { Attachment } from '../../manifest/attachment.js';
import { parseKeys, refuseOtherKeys, type Stub } from '../../manifest/load.js';
import type { Source } from '../../manifest/source.js';
import type { Declared, LoadContext } from '../../manifest/syntax.js';
import type { Kind } from '../../stubs/kind.js';
import { OWN_VARIABLES } from '../../stubs/references.js';
import { command as commandSchema } from '../../stubs/service/keys.js';
import { loadProgram, wordsOf } from '../../stubs/service/program.js';
import { SHARED_VOLUME } from '../../stubs/service/server.js';
import { checkReferences, textsOf } from '../../stubs/service/variables.js';
import { RESULTS_VOLUME, type Step } from '../model.js';
import { stepKeys } from '../schema.js';

const STEP_VARIABLES = [SHARED_VOLUME.variable, RESULTS_VOLUME.variable, OWN_VARIABLES.files];
const LONGEST_LABEL = 60;

/** What suites and states are checked against. `dependsOn` holds the stubs that their steps are told of. */
export interface StepContext extends Omit<LoadContext, 'name' | 'replicas'> {
  loaded: Stub<Kind>[];
}

/** Reads a map key by key. An empty value is an empty map. */
export function readMap<Keys extends Parameters<typeof parseKeys>[1]>(
  source: Source,
  keys: Keys,
): Declared<Keys> | undefined {
  if (source.orNothing().type !== undefined && source.type !== 'map')
    return source.problem(`Expected a map, with keys such as ${Object.keys(keys).slice(0, 3).join(', ')}.`);
  refuseOtherKeys(source, Object.keys(keys));
  return parseKeys(source, keys);
}

export function checkVariables(source: Source, context: StepContext): void {
  checkReferences(textsOf(source), STEP_VARIABLES, context);
}

function labelOf(command: string | string[]): string {
  const line = [command].flat().join(' ').trim().replace(/\s+/g, ' ');
  return line.length > LONGEST_LABEL ? `${line.slice(0, LONGEST_LABEL)}...` : line;
}

async function loadChecks(source: Source, env: Step['env']): Promise<Step> {
  for (const key of source.keys.filter((key) => key !== 'check' && key !== 'env'))
    source.at(key).keyProblem('A step with "check" runs no program. Make this a step of its own.');
  const patterns = source.at('check').listed;
  const checks: string[] = [];
  for (const pattern of patterns) {
    const found = await filesAt(pattern.written ?? '', pattern.position.folder);
    if (found.length === 0)
      pattern.problem('Found no check file there. Name a YAML file, a folder or a pattern.');
    checks.push(...found);
  }
  const label = labelOf(['check', ...patterns.map(({ written = '' }) => written)]);
  return { label, folder: source.position.folder, env, checks };
}

export async function loadStep(source: Source, context: StepContext): Promise<Step | undefined> {
  const { folder } = source.position;
  checkVariables(source, context);
  if (source.type !== 'map') {
    const command = source.parse(commandSchema);
    return command === undefined
      ? undefined
      : { label: labelOf(command), folder, env: {}, command: wordsOf(command) };
  }
  const declared = readMap(source, stepKeys);
  if (!declared) return undefined;
  const { env, check, command = '', image = 'the tester' } = declared;
  if (check !== undefined) return loadChecks(source, env);
  const attachments: Attachment[] = [];
  const program = await loadProgram(declared, source.attachingTo(attachments), context.containers);
  if (program?.local && !program.container) return { label: labelOf(command), env, ...program.local };
  return program && { label: labelOf(declared.args ?? image), folder, env, container: program, attachments };
}

export async function loadSteps(source: Source, context: StepContext): Promise<Step[]> {
  const steps: Step[] = [];
  for (const item of source.listed) {
    const step = await loadStep(item, context);
    if (step) steps.push(step);
  }
  return steps;
}
