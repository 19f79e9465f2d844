import { checkManifest, contextOver, type ManifestRequest } from '../../manifest/load.js';
import { flagValue } from '../../manifest/overrides.js';
import { formatProblem, type Problem, throwIfAny } from '../../manifest/problems.js';
import { readManifest } from '../../manifest/read.js';
import { Source } from '../../manifest/source.js';
import { merged, type Node } from '../../manifest/tree.js';
import { splitAssignment } from '../../manifest/variables.js';
import { kinds } from '../../stubs/registry.js';
import type { Project, Step, Variant } from '../model.js';
import { loadMatrix, type Reading } from './matrix.js';
import { knownName, namedEntries } from './names.js';
import { loadStates } from './states.js';
import { loadStep, type StepContext } from './steps.js';
import { loadSuites } from './suites.js';

export interface ProjectRequest extends Omit<ManifestRequest, 'stubs'> {
  /** A program and its arguments, to run as the test. */
  command?: string[];
}

async function readVariant({ file, variables: given = [] }: ProjectRequest, { variables, overlay }: Reading) {
  const assignments = [...Object.entries(variables).map((pair) => pair.join('=')), ...given];
  const base = await readManifest(file, assignments);
  if (overlay === undefined) return base;
  const over = await readManifest({ ...file, path: overlay }, assignments);
  const matrix = Source.of(over.tree, { problems: over.problems, attachments: [] }).at('matrix');
  if (matrix.type) matrix.keyProblem('Only the main manifest can have a matrix. Move this there.');
  return { tree: merged(base.tree, over.tree), problems: [...base.problems, ...over.problems] };
}

function loadCommand(words: string[], context: StepContext, problems: Problem[]): Promise<Step | undefined> {
  const { position } = flagValue('The command', '');
  const list: Node = { type: 'list', items: words.map((word) => flagValue(position.origin, word)), position };
  return loadStep(Source.of(list, { problems, attachments: [] }), context);
}

/** `-e` beats a set of the matrix, for the steps as it does for the manifest. */
function overruled(variables: Variant['variables'], assignments: string[] = []): Variant['variables'] {
  const given = assignments.map((assignment) => splitAssignment(assignment, '-e', 'NAME=value'));
  return { ...variables, ...Object.fromEntries(given.filter(([name]) => Object.hasOwn(variables, name))) };
}

async function loadVariant(request: ProjectRequest, reading: Reading) {
  const { tree, problems } = await readVariant(request, reading);
  const manifest = await checkManifest({ tree, problems }, request, kinds);
  const root = Source.of(tree, { problems, attachments: [] });
  const stubs = root.at('stubs').keys;
  const byName = new Map(manifest.stubs.map((stub) => [stub.name, stub]));
  const context = {
    ...contextOver(byName, stubs, manifest.target),
    dependsOn: stubs,
    loaded: manifest.stubs,
  };
  const testers = new Map<string, Step>();
  for (const [name, source] of namedEntries(root.at('matrix', 'testers'))) {
    const step = await loadStep(source, context);
    if (step) testers.set(name, step);
  }
  const variant: Variant = {
    combination: reading.combination,
    variables: overruled(reading.variables, request.variables),
    manifest,
    testers,
    suites: await loadSuites(root, context),
    states: await loadStates(root.at('states'), context),
    command: request.command && (await loadCommand(request.command, context, problems)),
  };
  return { variant, problems };
}

/** A problem that only some combinations have says which. */
function problemsOf(loaded: { variant: Variant; problems: Problem[] }[]): Problem[] {
  const lines = loaded.map(({ problems }) => new Set(problems.map(formatProblem)));
  return loaded.flatMap(({ problems }) =>
    problems.map((problem) => {
      const having = loaded.filter((_, index) => lines[index]?.has(formatProblem(problem)));
      if (having.length === loaded.length) return problem;
      const names = having.map(({ variant }) =>
        Object.values(variant.combination).filter(Boolean).join(', '),
      );
      return { ...problem, message: `${problem.message} (In the matrix: ${names.join('; ')}.)` };
    }),
  );
}

/** Checks every combination of the matrix. Throws one `ProblemsError` with all that is wrong. */
export async function loadProject(request: ProjectRequest): Promise<Project> {
  const { tree, problems: unset } = await readManifest(request.file, request.variables);
  // Any other variable may yet come from the matrix.
  const problems = unset.filter(({ path }) => path[0] === 'matrix' && path[1] !== 'testers');
  const matrix = Source.of(tree, { problems, attachments: [] }).at('matrix');
  const { readings, exclude } = loadMatrix(matrix);
  throwIfAny(problems);
  const loaded = [];
  for (const reading of readings) loaded.push(await loadVariant(request, reading));
  const variants = loaded.map(({ variant }) => variant);
  const suites = [...new Set(variants.flatMap(({ suites }) => suites.map(({ name }) => name)))];
  for (const exclusion of matrix.at('exclude').items) knownName(exclusion.at('suite'), 'suite', suites);
  throwIfAny([...problems, ...problemsOf(loaded)]);
  return { file: request.file, variants, exclude };
}
