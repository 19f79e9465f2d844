import { Command, Flags } from '@oclif/core';
import { jsonFlag, manifestFlags } from '../cli/flags.js';
import { withManifestFile } from '../cli/manifest.js';
import { print, printJson } from '../cli/terminal.js';
import { formatPath, ProblemsError } from '../manifest/problems.js';
import { manifestJsonSchema } from '../manifest/schema.js';
import { loadProject } from '../run/load/project.js';
import { runKeys } from '../run/schema.js';
import { kinds } from '../stubs/registry.js';

function problemsAsJson({ problems }: ProblemsError) {
  return problems.map(({ position: { origin, line, column }, path, message }) => ({
    file: origin,
    line,
    column,
    path: formatPath(path),
    message,
  }));
}

export default class Validate extends Command {
  static override summary = 'Check the manifest and the files that it names.';
  static override examples = [
    '<%= config.bin %> validate',
    '<%= config.bin %> validate -f perf/stubs.yml -e RATE=600',
    '<%= config.bin %> validate --schema > stubs.schema.json',
  ];
  static override flags = {
    ...manifestFlags,
    ...jsonFlag,
    schema: Flags.boolean({ summary: "Print the manifest's JSON Schema instead, for an editor." }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Validate);
    if (flags.schema) return printJson(manifestJsonSchema(kinds, runKeys));
    try {
      const manifests = (await withManifestFile(flags, loadProject)).variants.map(({ manifest }) => manifest);
      const names = [...new Set(manifests.flatMap(({ stubs }) => stubs.map(({ name }) => name)))];
      if (flags.json) printJson({ valid: true, name: manifests[0]?.target.name, stubs: names, problems: [] });
      else print(`The manifest is valid. Its stubs: ${names.join(', ')}.`);
    } catch (error) {
      if (flags.json && error instanceof ProblemsError)
        printJson({ valid: false, problems: problemsAsJson(error) });
      throw error;
    }
  }
}
