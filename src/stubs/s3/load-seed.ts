import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { suggest } from '../../base/suggest.js';
import { explainFileError } from '../../base/text.js';
import type { Source } from '../../manifest/source.js';
import type { SeedObject } from './config.js';
import { MAX_KEY_BYTES } from './names.js';
import type { S3Keys } from './schema.js';

const MAX_SEED_FILES = 10_000;

type Entry = S3Keys['seed'][number];

/** Adds the files under a folder, named with `/` on every system. Links to folders are not followed. */
async function gather(folder: string, prefix: string, names: string[]): Promise<string[]> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await gather(join(folder, entry.name), `${prefix}${entry.name}/`, names);
    else if (names.push(prefix + entry.name) > MAX_SEED_FILES)
      throw new Error(`It holds more than ${MAX_SEED_FILES} files. Name a smaller folder.`);
  }
  return names;
}

/** Each file's path as the user would write it, and its name in the bucket. */
async function filesOf({ from, key }: Entry, source: Source): Promise<[string, string][] | undefined> {
  const { filePath } = source.at('from');
  try {
    if (!(await stat(filePath)).isDirectory()) return [[from, key ?? basename(filePath)]];
    if (key !== undefined)
      return source.at('key').keyProblem('"key" names one file. For a folder, use "prefix".');
    return (await gather(filePath, '', [])).sort().map((name) => [join(from, name), name]);
  } catch (error) {
    return source.at('from').problem(`Cannot read ${from}. ${explainFileError(error)}`);
  }
}

async function loadEntry(entry: Entry, source: Source, buckets: string[]): Promise<SeedObject[]> {
  const { bucket = buckets[0] } = entry;
  if (bucket === undefined) source.problem('There is no bucket to put it in. Add "buckets".');
  else if (!buckets.includes(bucket))
    source.at('bucket').problem(`"${bucket}" is not among "buckets". ${suggest(bucket, buckets)}`);
  const { lookup } = await import('mime-types');
  const objects: SeedObject[] = [];
  for (const [path, name] of (await filesOf(entry, source)) ?? []) {
    const key = entry.prefix + name;
    if (Buffer.byteLength(key) > MAX_KEY_BYTES)
      source.problem(`The key for ${path} is longer than ${MAX_KEY_BYTES} bytes. Shorten it.`);
    const attachment = await source.at('from').attach(path);
    const contentType = entry.contentType ?? (lookup(path) || 'application/octet-stream');
    if (attachment && bucket) objects.push({ bucket, key, attachment, contentType });
  }
  return objects;
}

/** `source` is the `seed` key. */
export async function loadSeedFiles({ seed, buckets }: S3Keys, source: Source): Promise<SeedObject[]> {
  const objects: SeedObject[] = [];
  for (const [index, entry] of seed.entries()) {
    objects.push(...(await loadEntry(entry, source.type === 'list' ? source.at(index) : source, buckets)));
  }
  return objects;
}
