import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { StubctlError } from '../../base/errors.js';
import { bundleHash } from '../../base/package.js';
import { UnreadableError } from '../../base/text.js';
import { planEnvironment } from '../../environment/plan.js';
import type { RuntimeFacts } from '../../environment/runtime.js';
import { fingerprintOf } from '../../environment/secrets.js';
import { attachFile } from '../../manifest/attachment.js';
import type { State, Variant } from '../model.js';
import { STATE_FORMAT } from './store.js';

/** Other files that a command names may be ones that it writes. */
const SCRIPT = /[^\s'"=<>;&|()]+\.(?:[cm]?[jt]s|sh|py|rb)(?![^\s'";&|)])/g;

function scriptsOf({ command, folder = '.' }: { command: string[]; folder?: string }): string[] {
  const paths = (command.join(' ').match(SCRIPT) ?? []).map((name) => resolve(folder, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

async function hashOf(path: string): Promise<string> {
  try {
    return (await attachFile(path)).name;
  } catch (error) {
    throw error instanceof UnreadableError
      ? new StubctlError(`Cannot read the input ${path}. ${error.message}`)
      : error;
  }
}

/** Changes with whatever could change what the state holds, but for the builds of its parent. */
export async function keyOf(
  state: State,
  variant: Variant,
  runtime: RuntimeFacts,
  project: string,
): Promise<string> {
  const { name, stubs, setup, inputs, env } = state;
  const manifest = { ...variant.manifest, chosen: new Set(stubs) };
  const plan = planEnvironment(manifest, { runtime, secret: '', codeHash: bundleHash() });
  const programs = [...setup, ...plan.groundwork.programs];
  const files = new Set([
    ...inputs,
    ...programs.flatMap((program) => ('command' in program ? scriptsOf(program) : [])),
    ...setup.flatMap((step) => ('checks' in step ? step.checks : [])),
  ]);
  const contents: string[][] = [];
  for (const path of files) contents.push([path, await hashOf(path)]);
  const fingerprints = plan.stubs.map(({ fingerprint }) => fingerprint);
  const { variables } = variant;
  return fingerprintOf({
    format: STATE_FORMAT,
    project,
    name,
    runtime: runtime.name,
    fingerprints,
    setup,
    env,
    variables,
    contents,
  });
}
