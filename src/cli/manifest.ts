import { loadManifest, type Manifest, type ManifestRequest } from '../manifest/load.js';
import { locateManifest } from '../manifest/locate.js';
import type { Kind } from '../stubs/kind.js';
import { kinds } from '../stubs/registry.js';
import type { ManifestFlags } from './flags.js';
import { terminal } from './terminal.js';

/** Has `load` read the manifest that the flags point at. */
export async function withManifestFile<T>(
  flags: ManifestFlags,
  load: (request: ManifestRequest) => Promise<T>,
): Promise<T> {
  const { name, runtime, host, env } = flags;
  const file = locateManifest(flags.file);
  const baseImage = process.env.STUBCTL_BASE_IMAGE;
  const loaded = await load({ file, name, runtime, host, baseImage, variables: env });
  if (file.shipped)
    terminal.note('No stubs.yml here, so the shipped one serves. "stubctl init" writes a copy to edit.');
  return loaded;
}

export function manifestFor(
  flags: ManifestFlags,
  more: Partial<ManifestRequest> = {},
): Promise<Manifest<Kind>> {
  return withManifestFile(flags, (request) => loadManifest({ ...request, ...more }, kinds));
}
