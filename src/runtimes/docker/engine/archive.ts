// Files travel to and from an engine as tar archives.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract, pack } from 'tar-stream';
import type { Entry } from '../spec/files.js';
import { CALL_TIMEOUT_MS, type Engine } from './engine.js';
import { unlessGone } from './errors.js';

const SLOWEST_BYTES_PER_MS = 20;

async function sizeOf(entry: Entry): Promise<number> {
  if ('localPath' in entry) return (await stat(entry.localPath)).size;
  return 'text' in entry ? Buffer.byteLength(entry.text) : 0;
}

/** An archive that is read from the disk as it is sent, and the size of its content. */
export async function archiveOf(entries: Entry[]): Promise<{ archive: Readable; bytes: number }> {
  const sizes = await Promise.all(entries.map(sizeOf));
  const tar = pack();
  const fill = async () => {
    for (const [index, entry] of entries.entries()) {
      const { path, mode, uid = 0, gid = 0 } = entry;
      const header = { name: path.replace(/^\//, ''), mode, uid, gid, size: sizes[index] };
      if ('localPath' in entry) await pipeline(createReadStream(entry.localPath), tar.entry(header) as never);
      else if ('text' in entry) tar.entry(header, entry.text);
      else if ('linkTo' in entry) tar.entry({ ...header, type: 'symlink', linkname: entry.linkTo }, '');
      else tar.entry({ ...header, type: 'directory' }, '');
    }
    tar.finalize();
  };
  fill().catch((error) => tar.destroy(error));
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  return { archive: Readable.from(tar), bytes };
}

/** Works on a container that does not run, and reaches into its volumes. */
export async function putArchive(engine: Engine, container: string, archive: Readable, bytes: number) {
  const timeoutMs = CALL_TIMEOUT_MS + Math.ceil(bytes / SLOWEST_BYTES_PER_MS);
  await engine.call((docker) => docker.getContainer(container).putArchive(archive, { path: '/' }), timeoutMs);
}

export async function putFiles(engine: Engine, container: string, entries: Entry[]): Promise<void> {
  const { archive, bytes } = await archiveOf(entries);
  await putArchive(engine, container, archive, bytes);
}

/** All at or below `path`, named from its last part on. A file must be read to its end before the next. */
export async function* getEntries(engine: Engine, container: string, path: string) {
  const response = await engine.call((docker) => docker.getContainer(container).getArchive({ path }));
  const tar = extract();
  const source = Readable.from(engine.read(response, CALL_TIMEOUT_MS));
  source.on('error', (error) => tar.destroy(error)).pipe(tar as never);
  try {
    for await (const entry of tar) {
      if (entry.header.type !== 'file') entry.resume();
      yield { header: entry.header, content: entry as AsyncIterable<Buffer> };
    }
  } finally {
    source.destroy();
  }
}

/** The content of each plain file at or below `path`. Each must be read to its end before the next. */
export async function* getFiles(
  engine: Engine,
  container: string,
  path: string,
): AsyncGenerator<AsyncIterable<Buffer>> {
  for await (const { header, content } of getEntries(engine, container, path))
    if (header.type === 'file') yield content;
}

/** A relative path is under the container's working folder. */
export async function hasFile(engine: Engine, container: string, path: string): Promise<boolean> {
  const { Config } = await engine.call((docker) => docker.getContainer(container).inspect());
  const options = { path: posix.resolve(Config.WorkingDir || '/', path) };
  const found = await unlessGone(
    engine.call((docker) => docker.getContainer(container).infoArchive(options)),
  );
  found?.resume();
  return found !== undefined;
}
