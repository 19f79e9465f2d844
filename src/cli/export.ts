import { Args, Flags, type Interfaces } from '@oclif/core';
import { UsageError } from '../base/errors.js';
import { shellQuote } from '../base/quote.js';
import { endpointsOf } from '../environment/addresses.js';
import { exportEnvironment } from '../export/export.js';
import type { Target } from '../export/target.js';
import { jsonFlag, manifestFlags } from './flags.js';
import { interruptible } from './interrupt.js';
import { manifestFor } from './manifest.js';
import { endpointsCell } from './status-view.js';
import { overridesOf, stubFlags } from './stub-flags.js';
import { table } from './table.js';
import { print, printJson, terminal } from './terminal.js';

export const exportArgs = {
  stubs: Args.string({
    description: 'The stubs to export, with what they depend on. Default: all.',
    multiple: true,
    ignoreStdin: true,
  }),
};

export const exportFlags = {
  file: manifestFlags.file,
  env: manifestFlags.env,
  name: manifestFlags.name,
  ...jsonFlag,
  ...stubFlags,
  output: Flags.string({
    char: 'o',
    summary: 'The folder to write. Default: stubs-compose or stubs-kubernetes.',
  }),
  force: Flags.boolean({ summary: 'Replace files of an earlier export even if they were edited.' }),
};

export async function exportTo(
  targetFor: (environment: string) => Target,
  stubs: string[] | undefined,
  flags: Interfaces.InferredFlags<typeof exportFlags>,
): Promise<void> {
  const manifest = await manifestFor(
    { ...flags, runtime: 'docker', host: undefined },
    { stubs, ...overridesOf(flags) },
  );
  const target = targetFor(manifest.target.name);
  const folder = flags.output || `stubs-${target.name}`;
  const { record, notes } = await interruptible((signal) =>
    exportEnvironment(manifest, target, { folder, force: flags.force, signal }),
  );
  const steps = [...target.steps(folder), `stubctl env --export ${shellQuote(folder)}`];
  const written = Object.entries(record.stubs).map(([name, stub]) => ({
    name,
    kind: stub.kind,
    endpoints: endpointsOf(stub),
  }));
  for (const note of notes) terminal.note(note);
  if (flags.json) return printJson({ name: record.name, folder, stubs: written, steps, notes });
  const rows = written.map(({ name, kind, endpoints }) => [name, kind, endpointsCell(endpoints)]);
  print(`Wrote "${record.name}" to ${folder}.\n\n${table(['STUB', 'KIND', 'ENDPOINTS'], rows)}`);
  print(`\nTo start it, and to get its credentials:\n${steps.map((step) => `  ${step}`).join('\n')}`);
}

export function checkFlag(
  flag: string,
  typed: string | undefined,
  fits: (typed: string) => boolean,
  form: string,
): void {
  if (typed !== undefined && !fits(typed)) throw new UsageError(`${flag} takes ${form}, not "${typed}".`);
}
