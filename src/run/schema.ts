import { z } from 'zod';
import { flag } from '../base/values.js';
import { NAME, NAME_RULE } from '../manifest/names.js';
import { command, probes, programKeys, timeout, variables } from '../stubs/service/keys.js';

export const name = z.string().regex(NAME, `This cannot be a name. ${NAME_RULE}`);

const words = z.union([z.string(), z.array(z.string()).min(1)]).optional();

export const stepKeys = {
  ...programKeys,
  check: words.describe("Check files, folders or patterns, in Venom's format, in place of a program."),
};

const step = z.union([command, z.strictObject(stepKeys)]);
const steps = z.union([step, z.array(step)]).optional();

export const suiteKeys = {
  test: step
    .optional()
    .describe('A command, a tester container or { check }. By default each of matrix.testers.'),
  stubs: words.describe('The stubs that it needs, with what they depend on. By default all.'),
  state: z.string().optional().describe('The saved state that it starts from.'),
  waitOn: probes.describe("What must pass first, written like a service's."),
  before: steps.describe('A step or a list of steps, run once the stubs answer.'),
  after: steps.describe('The same, run before the stubs stop, whatever has happened.'),
  env: variables.default({}).describe('Variables for all its steps.'),
  timeout: timeout
    .optional()
    .describe('For waitOn, before and test together, and again for after. 1h by default.'),
  tags: words.describe('Words for "run --tag".'),
  skip: flag.optional().describe('It runs only when it is named.'),
  only: flag.optional().describe('Suites without this are skipped, unless they are named.'),
  allowFailure: flag.optional().describe('Its failure does not fail the run.'),
};

export const stateKeys = {
  from: z.string().optional().describe('The state that it builds on. By default empty stubs.'),
  stubs: words.describe("The stubs to start and save, beside its parent's. By default all but lone jobs."),
  setup: steps.describe('A step or a list of steps that make the state.'),
  inputs: words.describe('Files, folders or patterns. It is built again when they change.'),
  env: variables.default({}).describe('Variables for its steps.'),
  timeout: timeout.optional().describe('For its jobs and steps together. 1h by default.'),
};

const exclusion = z.strictObject({
  variables: z.string().optional(),
  manifest: z.string().optional(),
  tester: z.string().optional(),
  suite: z.string().optional(),
});

export const matrixKeys = {
  variables: z
    .record(name, variables)
    .default({})
    .describe('Named sets of variables, for the manifest and the steps.'),
  manifests: z
    .union([z.array(z.string()), z.record(name, z.string())])
    .optional()
    .describe('Files to merge over this one, one at a time: a list, or a map by name.'),
  testers: z
    .record(name, step)
    .optional()
    .describe('Named tests, for the suites that have none of their own.'),
  exclude: z
    .array(exclusion)
    .default([])
    .describe('Combinations to leave out, each by any of variables, manifest, tester and suite.'),
};

export const runKeys = {
  suites: z
    .record(name, z.strictObject(suiteKeys).nullable())
    .optional()
    .describe('The tests of "stubctl run".'),
  matrix: z.strictObject(matrixKeys).optional().describe('What each suite is crossed with.'),
  states: z
    .record(name, z.strictObject(stateKeys))
    .optional()
    .describe('Set-ups that are built once and saved.'),
};
