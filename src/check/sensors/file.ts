import { readFile, stat } from 'node:fs/promises';
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { unlessMissing } from '../../base/errors.js';
import { MAX_TEXT_BYTES } from '../../base/text.js';
import { defineSensor } from '../plugin.js';
import { contentOf } from '../steps/readfile.js';
import { filesAt } from '../suite/find.js';

/** A file that has just changed is given this long to be finished. */
const SETTLING_MS = 50;

async function versionsAt(pattern: string, folder: string): Promise<Map<string, string>> {
  const versions = new Map<string, string>();
  for (const path of await filesAt(pattern, folder, '*')) {
    const found = await unlessMissing(stat(path));
    if (found) versions.set(path, `${found.ino} ${found.size} ${found.ctimeMs}`);
  }
  return versions;
}

export const file = defineSensor({
  name: 'file',
  description: 'Waits for a file to appear or change.',
  keys: { path: z.string().min(1).describe('A file, a folder or a pattern.') },
  results: ['path', 'size', 'content', 'contentjson'],
  async arm({ path: pattern }, { folder, poll, heard }) {
    let known = await versionsAt(pattern, folder);
    poll(async () => {
      const before = known;
      known = await versionsAt(pattern, folder);
      const changed = [...known.keys()].filter((path) => known.get(path) !== before.get(path));
      if (changed.length > 0) await sleep(SETTLING_MS);
      for (const path of changed) {
        const { size = 0 } = (await unlessMissing(stat(path))) ?? {};
        const bytes = size > MAX_TEXT_BYTES ? undefined : await unlessMissing(readFile(path));
        heard({ path: relative(folder, path), size, ...(bytes && contentOf(bytes, path)) });
      }
    });
  },
});
