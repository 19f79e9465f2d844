// How a service or a tester is run: a command here, an image on Docker, or either.
import { UsageError } from '../../base/errors.js';
import type { Source } from '../../manifest/source.js';
import type { Declared } from '../../manifest/syntax.js';
import type { BuildNeed, FileNeed, ServerNeed } from '../needs.js';
import { replaceReferences } from '../references.js';
import { attachFiles } from './files.js';
import type { programKeys } from './keys.js';

export interface ProgramConfig {
  local?: { command: string[]; folder: string };
  /** Loaded only for a runtime with containers. */
  container?: { image: string; build?: BuildNeed; args?: string[]; entrypoint?: string[] };
  env: Record<string, string>;
  files: FileNeed[];
}

/** The parts of a line in which quotes mean something of their own, and a bare reference. */
const SHELL_PARTS = [
  /\\./,
  /(?<!\S)#[^\n]*/,
  /\$\(\(.*?\)\)/,
  // A here-document, and whatever follows it.
  /<<.*/,
  /'[^']*'?/,
  /"(?:\\.|\$\([^()]*\)|[^"])*"?/,
  /\{\{[^{}'"]*\}\}/,
];
const SHELL_PART = new RegExp(SHELL_PARTS.map(({ source }) => source).join('|'), 'gs');
const INNER_LINE = /(?<=\$\()[^()]*(?=\))/g;

/** The shell would leave a variable in single quotes as it is, and split a bare one at spaces. */
function withShellVariables(line: string): string {
  return line.replace(SHELL_PART, (part) =>
    replaceReferences(part.startsWith('"') ? part.replace(INNER_LINE, withShellVariables) : part, (name) => {
      const variable = `\${${name}}`;
      if (part.startsWith("'")) return `'"${variable}"'`;
      return part.startsWith('{') ? `"${variable}"` : variable;
    }),
  );
}

/** A reference in a line becomes the shell's own, so that no value is ever read as a command. */
export function wordsOf(command: string | string[]): string[] {
  if (typeof command !== 'string') return command;
  if (process.platform === 'win32')
    return ['cmd', '/d', '/s', '/c', replaceReferences(command, (name) => `%${name}%`)];
  return ['/bin/sh', '-c', withShellVariables(command)];
}

async function loadContainer(
  { image, build, args, entrypoint }: Declared<typeof programKeys>,
  source: Source,
) {
  if (build === undefined) return image === undefined ? undefined : { image, args, entrypoint };
  const built = await (await import('./build-context.js')).loadBuild(build, source.at('build'));
  return built && { ...built, args, entrypoint };
}

export async function loadProgram(
  declared: Declared<typeof programKeys>,
  source: Source,
  containers: boolean,
): Promise<ProgramConfig | undefined> {
  const { command, image, build, env } = declared;
  const hasImage = image !== undefined || build !== undefined;
  if (command === undefined && !hasImage)
    return source.keyProblem('Nothing says how to run it. Give it a "command", an "image" or a "build".');
  if (image !== undefined && build !== undefined)
    return source.at('build').keyProblem('There is an "image" too. Keep one of the two.');
  for (const key of ['args', 'entrypoint'] as const) {
    if (declared[key] && !hasImage) source.at(key).keyProblem('This is for an image. Put it in "command".');
  }
  const files = await attachFiles(source.at('files'));
  return {
    local:
      command === undefined
        ? undefined
        : { command: wordsOf(command), folder: source.at('command').position.folder },
    container: containers ? await loadContainer(declared, source) : undefined,
    env,
    files: files.filter(({ path }) => containers || !path.startsWith('/')),
  };
}

export function programFor(
  name: string,
  { local, container }: ProgramConfig,
  { containers, init }: { containers: boolean; init: boolean },
): ServerNeed['program'] {
  if (containers && container) return { ...container, init };
  if (!containers && local) return local;
  throw new UsageError(
    containers
      ? `"${name}" has only a command, and Docker needs an "image" or a "build". Add one, or use --runtime local.`
      : `"${name}" has no "command", which the local runtime needs. Add one, or use --runtime docker.`,
  );
}
