// A suite is a template first and YAML second. Rendering the file's text would move its lines and let a value
// change its structure, so each {{ }} is hidden from the YAML parser and rendered when its step runs.
import { readText, withUnixLineEnds } from '../../base/text.js';
import { blamingFile, filePosition, parseDocument } from '../../manifest/document.js';
import { ProblemsError } from '../../manifest/problems.js';
import type { Node, Position, ScalarNode } from '../../manifest/tree.js';
import { render } from '../variables/render.js';
import type { Variables } from '../variables/variables.js';
import { blaming, expandJson, mapTree, type Warn } from './nodes.js';

const ACTION = /\{\{(?!\{)(?:(?!\{\{).)*?\}\}/g;
const CONTROL_LINE = /^[ \t]*\{\{-?\s*(?:if|else|end|range|with|\$\w+ :?=|\/\*).*\}\}[ \t]*$/m;

/** ASCII is hidden in this block of private-use characters, one for one, so that columns stay true. */
const HIDDEN_BASE = 0xf780;
const HIDDEN_RUN = /[\uf780-\uf7ff]+/g;
const LINE_MARK = /\uf77f(\d+)\uf77f/g;

const shift = (text: string, by: number) =>
  text.replace(/./gs, (character) => String.fromCharCode(character.charCodeAt(0) + by));

export const hideActions = (text: string) =>
  text.replace(ACTION, (action) => action.replace(/[\t -~]+/g, (ascii) => shift(ascii, HIDDEN_BASE)));

export const showActions = (text: string) =>
  text.replace(HIDDEN_RUN, (hidden) => shift(hidden, -HIDDEN_BASE));

/** In a quoted YAML string, an action's own quotes may be escaped for YAML. */
const unescaped = (text: string) =>
  text.replace(ACTION, (action) => (/^[^"`]*\\"/.test(action) ? action.replace(/\\(["\\])/g, '$1') : action));

/** `bare`: it starts with an action and has no quotes, so what it renders to decides its type. */
type TemplateNode = ScalarNode & { bare?: boolean };

export function parseTemplated(text: string, file: Position): Node {
  const lines = text.split('\n');
  return mapTree(parseDocument(hideActions(text), file), {
    key: showActions,
    scalar(node): TemplateNode {
      if (typeof node.value !== 'string') return node;
      const { line = 1, column = 1 } = node.position;
      const bare = lines[line - 1]?.startsWith('{{', column - 1);
      return { ...node, value: unescaped(showActions(node.value)), bare };
    },
  });
}

/** For a file in which `if` or `range` writes YAML. Each line carries its number through the rendering. */
function parseRendered(text: string, file: Position, variables: Variables): Node {
  const marked = text
    .split('\n')
    .map((line, index) => line.replace(/^\s*(?=[^\s{])/, `$&\uf77f${index + 1}\uf77f`));
  const rendered = blaming(file, () => render(marked.join('\n'), variables));
  const origins = rendered.split('\n').map((line) => [...line.matchAll(LINE_MARK)][0]?.[1]);
  return mapTree(parseTemplated(rendered.replace(LINE_MARK, ''), file), {
    position: (position) => ({
      ...position,
      line: Number(origins[(position.line ?? 1) - 1] ?? position.line),
    }),
  });
}

export interface TemplatedFile {
  /** The top-level keys that can be read before any variable is known. */
  head: Node;
  whole(variables: Variables): Node;
}

export const readSource = async (path: string) => withUnixLineEnds(await blamingFile(path, readText));

export function templatedFile(text: string, path: string): TemplatedFile {
  const file = filePosition(path);
  try {
    const head = parseTemplated(text, file);
    return { head, whole: () => head };
  } catch (error) {
    if (!(error instanceof ProblemsError) || !CONTROL_LINE.test(text)) throw error;
    const sections = text.split(/^(?=\w+ *:)/m);
    const plain = sections.map((section) =>
      CONTROL_LINE.test(section) ? section.replace(/.+/g, '') : section,
    );
    return {
      head: parseTemplated(plain.join(''), file),
      whole: (variables) => parseRendered(text, file, variables),
    };
  }
}

/** `nindent` moves text to where YAML would have taken the indentation off again. */
function unindented(text: string): string {
  const [margin] = /^\n +/.exec(text) ?? [];
  return margin ? text.replaceAll(margin, '\n').slice(1) : text;
}

export function renderAt(template: string, position: Position, variables: Variables, warn: Warn): string {
  const missed: string[] = [];
  const text = blaming(position, () => render(template, variables, missed));
  for (const name of missed) warn(position, `The variable "${name}" is not defined.`);
  return text;
}

export function renderTree(tree: Node, variables: Variables, warn: Warn): Node {
  return mapTree(tree, {
    key: (key, position) => renderAt(key, position, variables, warn),
    scalar(node: TemplateNode) {
      if (typeof node.value !== 'string') return node;
      const value = renderAt(node.value, node.position, variables, warn);
      return node.bare ? expandJson({ ...node, value: unindented(value) }) : { ...node, value };
    },
  });
}
