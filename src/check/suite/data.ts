import { extname, resolve } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { readText } from '../../base/text.js';
import type { Dict } from '../../behaviour/template/values.js';
import { readDocument } from '../../manifest/document.js';
import { ProblemsError } from '../../manifest/problems.js';
import type { Node } from '../../manifest/tree.js';
import type { Variables } from '../variables/variables.js';
import { rowsIn } from './csv.js';
import { renderAt } from './file.js';
import { dataOf, entriesOf, refuse, writtenText } from './nodes.js';

/** A suite's `data`: variables whose values are in JSON, YAML or CSV files. */
export async function loadData(data: Node | undefined, variables: Variables): Promise<Dict> {
  const values: [string, unknown][] = [];
  for (const [name, node] of entriesOf(data)) {
    const named = renderAt(writtenText(node), node.position, variables, refuse);
    const path = resolve(node.position.folder, named);
    try {
      const isTable = ['.csv', '.tsv'].includes(extname(path).toLowerCase());
      values.push([name, isTable ? await rowsIn(await readText(path)) : dataOf(await readDocument(path))]);
    } catch (error) {
      if (error instanceof ProblemsError) throw error;
      refuse(node.position, `Cannot read ${named}. ${messageOf(error)}`);
    }
  }
  return Object.fromEntries(values);
}
