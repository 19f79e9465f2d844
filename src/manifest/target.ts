import { suggest } from '../base/suggest.js';
import type { ManifestFile } from './locate.js';
import { NAME, NAME_RULE, nameFromFolder } from './names.js';
import { type Problem, ProblemsError, throwIfAny } from './problems.js';
import { childOf, type Node, withValue } from './tree.js';

export const RUNTIMES = ['local', 'docker', 'swarm'] as const;

/** Which environment, and where. All that most commands need from a manifest, and quick to find. */
export interface Target {
  name: string;
  runtime: (typeof RUNTIMES)[number];
  host?: string;
}

export type TargetFlags = Partial<Record<keyof Target, string>>;

function withFlags(tree: Node | undefined, flags: TargetFlags, folder: string): Node | undefined {
  // A flag for either half of "where" overrules the manifest's other half if they cannot go together.
  const implied: Record<string, string | null> = {};
  if (flags.runtime?.toLowerCase() === 'local') implied.host = null;
  else if (flags.host && String(textAt(tree, 'runtime')).toLowerCase() === 'local') implied.runtime = null;
  let result = tree;
  for (const key of ['name', 'runtime', 'host'] as const) {
    const value = flags[key] || implied[key];
    if (value === undefined) continue;
    result = withValue(result, [key], { type: 'scalar', value, position: { origin: `--${key}`, folder } });
  }
  return result;
}

function textAt(tree: Node | undefined, key: string): string | undefined {
  const node = childOf(tree, key);
  return node?.type === 'scalar' && node.value !== null
    ? (node.written ?? String(node.value)) || undefined
    : undefined;
}

/** Adds what is wrong to `problems`, and then gives a target that is only good for finding more. */
export function targetIn(
  tree: Node | undefined,
  file: ManifestFile,
  flags: TargetFlags,
  problems: Problem[],
): Target {
  const settings = withFlags(tree, flags, file.folder);
  const complain = (key: string, message: string) => {
    const position = childOf(settings, key)?.position;
    if (position) problems.push({ position, path: position.line === undefined ? [] : [key], message });
  };
  const name = textAt(settings, 'name') ?? nameFromFolder(file.folder);
  const host = textAt(settings, 'host');
  const typed = textAt(settings, 'runtime') ?? (host ? 'docker' : 'local');
  const runtime = RUNTIMES.find((known) => known === typed.toLowerCase());
  if (!NAME.test(name)) complain('name', `"${name}" cannot name an environment. ${NAME_RULE}`);
  if (!runtime) complain('runtime', `Unknown runtime "${typed}". ${suggest(typed, RUNTIMES)}`);
  if (runtime === 'local' && host)
    complain('host', 'The local runtime takes no host. Use the docker runtime.');
  return { name, runtime: runtime ?? 'local', host };
}

/** Looks no further into the manifest than it must, so that `down` works while a stub in it is half edited. */
export async function findTarget(
  file: ManifestFile,
  flags: TargetFlags,
  assignments?: string[],
): Promise<Target> {
  const flagsSuffice = flags.name && (flags.runtime === 'local' || (flags.runtime && flags.host));
  const read = file.shipped || flagsSuffice ? undefined : await import('./read.js');
  const manifest = await read?.readManifest(file, assignments).catch((error: unknown) => {
    // With these two only the runtime is open, and that has a default.
    if (flags.name && flags.host && error instanceof ProblemsError) return undefined;
    throw error;
  });
  const matters = (key: unknown) => (key === 'name' || key === 'runtime' || key === 'host') && !flags[key];
  const problems = manifest?.problems.filter(({ path }) => matters(path[0])) ?? [];
  const target = targetIn(manifest?.tree, file, flags, problems);
  throwIfAny(problems);
  return target;
}
