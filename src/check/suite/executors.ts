import { readSource, type TemplatedFile, templatedFile } from './file.js';
import { filesAt } from './find.js';
import { at, refuse, writtenText } from './nodes.js';

/** A user's own steps and assertions, by name. */
export type Executors = Map<string, TemplatedFile>;

export const isExecutor = (text: string) => /^executor *:/m.test(text);

/** Of two with one name, the one in the earlier folder is used. */
export async function loadExecutors(folders: string[]): Promise<Executors> {
  const executors: Executors = new Map();
  for (const folder of [...new Set(folders)].reverse()) {
    for (const path of await filesAt('**/*.{yml,yaml}', folder)) {
      const text = await readSource(path);
      if (!isExecutor(text)) continue;
      const file = templatedFile(text, path);
      const name = at(file.head, 'executor') ?? refuse(file.head.position, 'Give a name after "executor:".');
      executors.set(writtenText(name), file);
    }
  }
  return executors;
}
