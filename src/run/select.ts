// Pure: which jobs a project has, for what the user asked.
import { UsageError } from '../base/errors.js';
import { referencesIn } from '../stubs/references.js';
import { stubOf } from '../stubs/service/variables.js';
import { isExcluded } from './load/matrix.js';
import { unknownName, withTheirDependencies } from './load/names.js';
import { plainSuite } from './load/suites.js';
import type { Combination, Job, Project, Step, Suite, Variant } from './model.js';

const DIMENSIONS = ['variables', 'manifest', 'tester'] as const;
const COMMAND_SUITE = 'command';

/** What replaces a suite's own keys. */
export interface Overrides {
  stubs?: string[];
  state?: string;
  timeoutMs?: number;
}

export interface Selection extends Overrides {
  suites?: string[];
  tags?: string[];
  /** Names of the matrix's values. A dimension of which none is named stays whole. */
  matrix?: string[];
}

export function namesOf(combination: Combination): string[] {
  return DIMENSIONS.flatMap((dimension) => combination[dimension] ?? []);
}

function checkNames(what: string, typed: readonly string[], known: string[]): void {
  const unknown = typed.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(unknownName(what, unknown, [...new Set(known)]));
}

export function overridden(suite: Suite, { manifest, states }: Variant, overrides: Overrides): Suite {
  const { stubs = [], state = suite.state, timeoutMs = suite.timeoutMs } = overrides;
  const all = manifest.stubs.map(({ name }) => name);
  checkNames('stub', stubs, all);
  checkNames('state', state === undefined ? [] : [state], [...states.keys()]);
  const chosen = stubs.length > 0 ? withTheirDependencies(stubs, manifest.stubs) : suite.stubs;
  return { ...suite, stubs: chosen, state, timeoutMs };
}

/** Tells whether a combination is among those that `wanted` names. */
export function matrixFilter(
  { variants }: Project,
  wanted: string[] = [],
): (combination: Combination) => boolean {
  const all = variants.flatMap(({ combination, testers }): Combination[] => [
    combination,
    ...[...testers.keys()].map((tester) => ({ tester })),
  ]);
  checkNames('value of the matrix', wanted, all.flatMap(namesOf));
  const isWanted = (name: string | undefined) => name !== undefined && wanted.includes(name);
  const narrowed = DIMENSIONS.filter((dimension) => all.some((each) => isWanted(each[dimension])));
  return (combination) => narrowed.every((dimension) => isWanted(combination[dimension]));
}

function suitesOf(
  { suites, command, manifest }: Variant,
  { suites: names = [], tags = [] }: Selection,
): Suite[] {
  if (names.length + tags.length > 0)
    return suites.filter(
      (suite) => names.includes(suite.name) || suite.tags.some((tag) => tags.includes(tag)),
    );
  return command ? [plainSuite(COMMAND_SUITE, [...manifest.chosen])] : suites;
}

function whySkipped(suite: Suite, among: Suite[], { suites: names = [] }: Selection): string | undefined {
  if (names.includes(suite.name)) return undefined;
  if (suite.skip) return 'It has "skip".';
  return !suite.only && among.some(({ only, skip }) => only && !skip)
    ? 'Another suite has "only".'
    : undefined;
}

function jobsOf(variant: Variant, selection: Selection): Job[] {
  return suitesOf(variant, selection).flatMap((written, _, among) => {
    const suite = overridden(written, variant, selection);
    const own = variant.command ?? suite.test;
    const tests: [string | undefined, Step][] = own ? [[undefined, own]] : [...variant.testers];
    return tests.map(([tester, test]) => {
      const combination = { ...variant.combination, tester };
      const names = namesOf(combination);
      const label = names.length > 0 ? `${suite.name} [${names.join(', ')}]` : suite.name;
      return { label, combination, variant, suite, test, skipped: whySkipped(written, among, selection) };
    });
  });
}

/** Loading cannot tell: a tester or a command meets its suite only here, as do the suite's overrides. */
function checkStubsReferredTo({ label, suite, test, variant }: Job): void {
  const all = variant.manifest.stubs.map(({ name }) => name);
  const text = JSON.stringify([suite.env, suite.before, test, suite.after]);
  const inShellLines = text.match(/(?<=\$\{)STUB_\w+(?=\})/g) ?? [];
  for (const variable of [...referencesIn(text), ...inShellLines]) {
    const stub = stubOf(variable, all);
    if (stub !== undefined && !suite.stubs.includes(stub))
      throw new UsageError(
        `"${label}" uses ${variable}, but does not start "${stub}". Add it with --stub, or to the suite's "stubs".`,
      );
  }
}

/** Suite by suite, as they are written. Never empty. */
export function selectJobs(project: Project, selection: Selection): Job[] {
  const suites = project.variants.flatMap((variant) => variant.suites);
  const names = suites.map(({ name }) => name);
  checkNames('suite', selection.suites ?? [], names);
  checkNames(
    'tag',
    selection.tags ?? [],
    suites.flatMap(({ tags }) => tags),
  );
  const isWanted = matrixFilter(project, selection.matrix);
  const all = project.variants.flatMap((variant) => jobsOf(variant, selection));
  if (all.length === 0)
    throw new UsageError(
      'There is nothing to run. Add "suites" to the manifest, or give a command after "--".',
    );
  const jobs = all.filter(
    ({ combination, suite }) =>
      isWanted(combination) && !isExcluded(project.exclude, { ...combination, suite: suite.name }),
  );
  if (jobs.length === 0)
    throw new UsageError('The matrix has none of these combinations. See "stubctl run --list".');
  for (const job of jobs) if (!job.skipped) checkStubsReferredTo(job);
  return jobs.sort((a, b) => names.indexOf(a.suite.name) - names.indexOf(b.suite.name));
}
