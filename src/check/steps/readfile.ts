import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { relative } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { decodeText, readBytes, UnreadableError } from '../../base/text.js';
import { filePosition, parseDocument } from '../../manifest/document.js';
import { ProblemsError } from '../../manifest/problems.js';
import { firstJsonIn, jsonIn } from '../json.js';
import { defineStep, type Result } from '../plugin.js';
import { filesAt } from '../suite/find.js';
import { dataOf } from '../suite/nodes.js';
import { checkSize } from './received.js';

/** A file that is no text still has a size and a checksum. */
function textIn(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    return bytes.toString();
  }
}

function yamlIn(text: string, path: string): unknown {
  try {
    return /\.ya?ml$/i.test(path) ? dataOf(parseDocument(text, filePosition(path))) : undefined;
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    return undefined;
  }
}

export function contentOf(bytes: Buffer, path: string): Result {
  const content = textIn(bytes);
  return { content, contentjson: jsonIn(content) ?? yamlIn(content, path) ?? firstJsonIn(content) ?? null };
}

const modeText = (mode: number) =>
  `-${[...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-')).join('')}`;

interface File {
  name: string;
  bytes: Buffer;
  stats: Stats;
}

async function readFiles(paths: string[], folder: string): Promise<Result> {
  const files: File[] = [];
  let total = 0;
  for (const path of paths) {
    const bytes = await readBytes(path);
    total += bytes.length;
    checkSize(total);
    files.push({ name: relative(folder, path), bytes, stats: await stat(path) });
  }
  const byName = (value: (file: File) => unknown) =>
    Object.fromEntries(files.map((file) => [file.name, value(file)]));
  return {
    ...contentOf(Buffer.concat(files.map(({ bytes }) => bytes)), paths[0] ?? ''),
    md5sum: byName(({ bytes }) => createHash('md5').update(bytes).digest('hex')),
    size: byName(({ stats }) => stats.size),
    modtime: byName(({ stats }) => Math.floor(stats.mtimeMs / 1000)),
    mod: byName(({ stats }) => modeText(stats.mode)),
  };
}

export const readfile = defineStep({
  name: 'readfile',
  description: 'Reads a file, or all that match a pattern as one.',
  keys: { path: z.string().min(1).describe('A file, a folder or a pattern.') },
  results: ['content', 'contentjson', 'md5sum', 'size', 'modtime', 'mod', 'err'],
  assertions: ['result.err ShouldBeEmpty'],
  async run({ path }, { folder }) {
    const paths = await filesAt(path, folder, '*');
    if (paths.length === 0) return { err: `Invalid path '${path}' or file not found` };
    return readFiles(paths, folder).catch((error: unknown) => ({ err: messageOf(error) }));
  },
});
