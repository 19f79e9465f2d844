import { statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { Source } from '../../manifest/source.js';
import type { FileNeed } from '../needs.js';

const MAX_FILES = 10_000;

const climbs = (path: string) => /^\.\.(\/|$)/.test(path);

/** In a list, a file keeps its relative path. One from elsewhere keeps only its name. */
function destinationOf(written: string): string {
  const path = posix.normalize(written.replaceAll('\\', '/'));
  return climbs(path) || /^(\/|\w:)/.test(path) ? basename(path) : path;
}

async function filesBelow(folder: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  return (await glob('**', { cwd: folder, dot: true })).sort();
}

async function attachEntry(destination: string, source: Source): Promise<FileNeed[]> {
  if (climbs(destination)) {
    source.keyProblem('This leads out of the working folder. Give an absolute path, or one with no "..".');
    return [];
  }
  const isFolder = statSync(source.filePath, { throwIfNoEntry: false })?.isDirectory();
  const names = isFolder ? await filesBelow(source.filePath) : [''];
  if (names.length > MAX_FILES) {
    source.problem(`It holds ${names.length} files, and the limit is ${MAX_FILES}. Use "build" instead.`);
    return [];
  }
  const files: FileNeed[] = [];
  for (const name of names) {
    const localPath = join(source.filePath, name);
    const attachment = await source.attach(isFolder ? localPath : undefined);
    if (attachment === undefined) continue;
    const executable = (statSync(localPath).mode & 0o100) !== 0;
    const fileName = !isFolder && destination.endsWith('/') ? basename(localPath) : name;
    files.push({ path: posix.join(destination, fileName), attachment, executable });
  }
  return files;
}

export async function attachFiles(files: Source): Promise<FileNeed[]> {
  const listed = files.written === undefined ? files.items : [files];
  const entries = [
    ...listed.map((source) => [destinationOf(source.written ?? ''), source] as const),
    ...files.keys.map((key) => [posix.normalize(key), files.at(key)] as const),
  ];
  const attached: FileNeed[] = [];
  for (const [destination, source] of entries) attached.push(...(await attachEntry(destination, source)));
  return attached;
}
