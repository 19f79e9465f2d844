import { createHash, type Hash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { lstat, readdir, readlink } from 'node:fs/promises';
import { isAbsolute, join, posix, relative, resolve, sep } from 'node:path';
import { RESULTS_FOLDER } from '../../base/home.js';
import { explainFileError, readText, UnreadableError, withUnixLineEnds } from '../../base/text.js';
import { formatBytes } from '../../base/units.js';
import type { Source } from '../../manifest/source.js';
import type { Declared } from '../../manifest/syntax.js';
import type { BuildNeed } from '../needs.js';
import type { programKeys } from './keys.js';

const LIMITS = { paths: 100_000, bytes: 2 * 1024 ** 3 };
const IGNORE_FILE = '.dockerignore';
const TOO_LARGE =
  `It holds more than ${LIMITS.paths} files or ${formatBytes(LIMITS.bytes)}. ` +
  `List what the image does not need in ${IGNORE_FILE}.`;

async function rulesOf(folder: string) {
  const path = join(folder, IGNORE_FILE);
  const text = existsSync(path) ? withUnixLineEnds(await readText(path)) : '';
  const { default: dockerignore } = await import('@balena/dockerignore');
  // Its types describe an ES module, which it is not.
  const create = dockerignore as unknown as typeof dockerignore.default;
  return { ignore: create({ ignorecase: false }).add(text), hasExceptions: /^\s*!/m.test(text) };
}

/** Sorted, with folders before what they hold. The engine needs `always` even where they are ignored. */
async function pathsIn(folder: string, always: string[]): Promise<string[]> {
  const { ignore, hasExceptions } = await rulesOf(folder);
  const paths: string[] = [];
  let bytes = 0;
  const visit = async (parent: string) => {
    for (const name of (await readdir(join(folder, parent))).sort()) {
      const path = posix.join(parent, name);
      const isIgnored = ignore.ignores(path) && !always.some((kept) => `${kept}/`.startsWith(`${path}/`));
      // Every run adds to its results, and would then build the image again.
      if (name === RESULTS_FOLDER || (isIgnored && !hasExceptions)) continue;
      const found = await lstat(join(folder, path));
      if (!isIgnored && (found.isFile() || found.isDirectory() || found.isSymbolicLink())) {
        bytes += found.size;
        if (paths.push(path) > LIMITS.paths || bytes > LIMITS.bytes) throw new UnreadableError(TOO_LARGE);
      }
      if (found.isDirectory()) await visit(path);
    }
  };
  await visit('');
  return paths;
}

async function addTo(hash: Hash, folder: string, path: string): Promise<void> {
  const localPath = join(folder, path);
  const found = await lstat(localPath);
  const link = found.isSymbolicLink() && (await readlink(localPath));
  hash.update(JSON.stringify([path, found.mode, link, found.isFile() && found.size]));
  if (found.isFile()) for await (const chunk of createReadStream(localPath)) hash.update(chunk);
}

async function tagFor({ folder, paths, dockerfile, args, target }: BuildNeed): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify([dockerfile, args, target]));
  for (const path of paths) await addTo(hash, folder, path);
  return `stubctl-build:${hash.digest('hex').slice(0, 16)}`;
}

/** The image's tag is a hash of all that goes into it, so an edit builds it anew and nothing else does. */
export async function loadBuild(
  declared: NonNullable<Declared<typeof programKeys>['build']>,
  source: Source,
): Promise<{ image: string; build: BuildNeed } | undefined> {
  const written = typeof declared === 'string' ? { context: declared } : declared;
  const { context = '.', dockerfile: named = 'Dockerfile', args = {}, target } = written;
  const folder = resolve(source.position.folder, context);
  const dockerfile = relative(folder, resolve(folder, named)).replaceAll(sep, '/');
  if (dockerfile.startsWith('../') || isAbsolute(dockerfile))
    return source.problem(`${named} is outside the context. Move it in, or name a wider "context".`);
  if (!existsSync(join(folder, dockerfile)))
    return source.problem(`There is no ${posix.join(context, dockerfile)}. Name the folder that holds it.`);
  try {
    const build = {
      folder,
      dockerfile,
      args,
      target,
      paths: await pathsIn(folder, [dockerfile, IGNORE_FILE]),
    };
    return { image: await tagFor(build), build };
  } catch (error) {
    const why = error instanceof UnreadableError ? error.message : explainFileError(error);
    return source.problem(`Cannot read ${context}. ${why}`);
  }
}
