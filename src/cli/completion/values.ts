// Values that a command's flags do not list. Each loads its source only when it is asked for.
import { UsageError } from '../../base/errors.js';
import { locateManifest } from '../../manifest/locate.js';
import { NAME } from '../../manifest/names.js';
import { childOf } from '../../manifest/tree.js';

export async function runtimesOffered(): Promise<readonly string[]> {
  return (await import('../../manifest/target.js')).RUNTIMES;
}

export async function enginesOffered(): Promise<string[]> {
  const [{ z }, { kinds }] = await Promise.all([import('zod'), import('../../stubs/registry.js')]);
  const engines = kinds.flatMap(({ keys }) => (keys.engine ? (z.toJSONSchema(keys.engine).enum ?? []) : []));
  return [...new Set(engines.map(String))];
}

export async function stubsOffered(file: string | undefined): Promise<string[]> {
  const { readManifest } = await import('../../manifest/read.js');
  try {
    const stubs = childOf((await readManifest(locateManifest(file))).tree, 'stubs');
    return stubs?.type === 'map' ? [...stubs.entries.keys()].filter((name) => NAME.test(name)) : [];
  } catch (error) {
    // A prompt is no place for a manifest's problems. The command itself will name them.
    if (error instanceof UsageError) return [];
    throw error;
  }
}
