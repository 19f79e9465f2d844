import { loadManifest, type Manifest, type ManifestRequest } from '../manifest/load.js';
import { locateManifest } from '../manifest/locate.js';
import type { Kind } from '../stubs/kind.js';
import { kinds } from '../stubs/registry.js';
import type { ManifestFlags } from './flags.js';
import { terminal } from './terminal.js';

export async function manifestFor(
  flags: ManifestFlags,
  more: Partial<ManifestRequest> = {},
): Promise<Manifest<Kind>> {
  const { name, runtime, host, env } = flags;
  const file = locateManifest(flags.file);
  const baseImage = process.env.STUBCTL_BASE_IMAGE;
  const manifest = await loadManifest(
    { file, name, runtime, host, baseImage, variables: env, ...more },
    kinds,
  );
  if (file.shipped)
    terminal.note('No stubs.yml here, so the shipped one serves. "stubctl init" writes a copy to edit.');
  return manifest;
}
