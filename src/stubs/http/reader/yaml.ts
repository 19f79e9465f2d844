import { parseDocument as parseYaml, visit } from 'yaml';
import { parseDocument } from '../../../manifest/document.js';
import { jsonText, type Node } from '../../../manifest/tree.js';

export interface Document {
  text: string;
  /** What errors call it. */
  origin: string;
}

/** Throws a `ProblemsError`. */
export const treeOf = ({ text, origin }: Document): Node => parseDocument(text, { origin, folder: '' });

export const yamlAsJson = (document: Document): string => jsonText(treeOf(document));

/** In block style, with numbers as they were written. */
export function jsonAsYaml(json: string): string {
  const document = parseYaml(json, { intAsBigInt: true, uniqueKeys: false });
  visit(document, {
    Collection(_key, node) {
      node.flow = false;
    },
    Scalar(_key, node) {
      node.type = undefined;
    },
  });
  return document.toString({ lineWidth: 0 });
}
