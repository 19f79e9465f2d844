// Venom's settings. As there, a flag beats .venomrc, which beats a VENOM_ variable.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../base/errors.js';
import { flag, wholeNumber } from '../base/values.js';
import type { Dict } from '../behaviour/template/values.js';
import { blamingFile, filePosition, readDocument } from '../manifest/document.js';
import { ProblemsError } from '../manifest/problems.js';
import type { Node } from '../manifest/tree.js';
import type { CheckOptions } from './check.js';
import { parseTemplated, readSource } from './suite/file.js';
import { readKeys } from './suite/keys.js';
import { dataOf, isEmpty, mapOf, type Warn } from './suite/nodes.js';

const texts = z.array(z.string()).optional();

const keys = {
  variables: texts,
  variables_files: texts,
  secrets: texts,
  format: z.string().optional(),
  output_dir: z.string().optional(),
  lib_dir: z.string().optional(),
  stop_on_failure: flag.optional(),
  html_report: flag.optional(),
  verbosity: wholeNumber(0).optional(),
  parallel: wholeNumber(1).optional(),
  plugins: texts,
};

export type Settings = z.output<z.ZodObject<typeof keys>>;

const FROM_VARIABLES = {
  format: 'VENOM_FORMAT',
  output_dir: 'VENOM_OUTPUT_DIR',
  lib_dir: 'VENOM_LIB_DIR',
  stop_on_failure: 'VENOM_STOP_ON_FAILURE',
  html_report: 'VENOM_HTML_REPORT',
  verbosity: 'VENOM_VERBOSE',
};

function fromEnvironment(env: NodeJS.ProcessEnv, warn: Warn): Settings {
  const scalars = Object.entries(FROM_VARIABLES).flatMap(([key, origin]): [string, Node][] =>
    env[origin] ? [[key, { type: 'scalar', value: env[origin], position: { origin, folder: '.' } }]] : [],
  );
  const named = Object.entries(env).filter(([name]) => /^VENOM_VAR_(?!FROM_FILE$)./.test(name));
  return {
    ...readKeys({ type: 'map', entries: new Map(scalars), position: filePosition('.') }, keys, warn),
    variables: [
      ...(env.VENOM_VAR ? env.VENOM_VAR.trim().split(/ +(?=[\w.-]+=)/) : []),
      ...named.map(([name, value]) => `${name.slice('VENOM_VAR_'.length)}=${value}`),
    ],
    variables_files: env.VENOM_VAR_FROM_FILE?.match(/\S+/g) ?? [],
  };
}

async function fromFile(folders: string[], warn: Warn): Promise<Settings> {
  const path = folders.map((folder) => join(folder, '.venomrc')).find(existsSync);
  const tree = path && (await blamingFile(path, readDocument));
  return !tree || isEmpty(tree) ? {} : readKeys(tree, keys, warn);
}

/** A list, a map or quoted text is read as YAML. Anything else stays as it was typed. */
function typedValue(text: string): unknown {
  try {
    return /^["'[{]/.test(text) ? dataOf(parseTemplated(text, filePosition('.'))) : text;
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    return text;
  }
}

function assignment(text: string): [string, unknown] {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new UsageError('A variable is given as NAME=value, and one has no name or no "=".');
  return [name, typedValue(value)];
}

/** As in Venom, a variable that is given by itself beats every file, wherever either is named. */
async function variablesIn(sources: Settings[]): Promise<Dict> {
  const read = async (path: string) => mapOf(parseTemplated(await readSource(path), filePosition(path)));
  const files = await Promise.all(sources.flatMap(({ variables_files: paths = [] }) => paths.map(read)));
  const single = sources.flatMap(({ variables = [] }) => variables.filter(Boolean).map(assignment));
  return Object.assign({}, ...files, Object.fromEntries(single));
}

const foldersIn = ({ lib_dir }: Settings) => lib_dir?.split(delimiter).filter(Boolean);

/** Only the flag's: a .venomrc or a variable also serves projects that have no executors. */
function checkLibDirs(flags: Settings): void {
  const missing = foldersIn(flags)?.find((folder) => !existsSync(folder));
  if (missing)
    throw new UsageError(`--lib-dir: There is no folder "${missing}". Correct it, or leave it out.`);
}

export async function optionsFrom(
  flags: Settings,
  warn: Warn,
  { env = process.env, folders = [process.cwd(), homedir()] } = {},
): Promise<CheckOptions> {
  checkLibDirs(flags);
  const sources = [fromEnvironment(env, warn), await fromFile(folders, warn), flags];
  const given = sources
    .flatMap((source) => Object.entries(source))
    .filter(([, value]) => value !== undefined);
  const settings: Settings = Object.fromEntries(given);
  const formats = settings.format?.split(',') ?? (settings.output_dir ? ['xml'] : []);
  return {
    variables: await variablesIn(sources),
    secrets: settings.secrets,
    libDirs: foldersIn(settings),
    plugins: sources.flatMap(({ plugins = [] }) => plugins),
    parallel: settings.parallel,
    stopOnFailure: settings.stop_on_failure,
    verbose: Boolean(settings.verbosity),
    formats: [...formats, ...(settings.html_report ? ['html'] : [])],
    outputDir: settings.output_dir,
  };
}
