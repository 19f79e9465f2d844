import { readText, withUnixLineEnds } from '../../base/text.js';
import { blamingFile, filePosition, parseDocument } from '../../manifest/document.js';
import { ProblemsError } from '../../manifest/problems.js';
import type { Node, Position, ScalarNode } from '../../manifest/tree.js';
import { render } from '../variables/render.js';
import type { Variables } from '../variables/variables.js';
import { hideActions, showActions, withIndentsInPlace, withoutYamlPadding } from './actions.js';
import { withContinuationsIndented } from './continuations.js';
import { blaming, expandJson, mapTree, refuse, type Warn } from './nodes.js';

const CONTROL_LINE = /^[ \t]*\{\{-?\s*(?:if|else|end|range|with|\$\w+ :?=|\/\*).*\}\}[ \t]*$/m;

const LINE_MARK = /\uf77f(\d+)\uf77f/g;
const EMPTY_LAST_DOCUMENT = /\n---\s*$/;

/** `bare`: it starts with an action and has no quotes, so what it renders to decides its type. */
type TemplateNode = ScalarNode & { bare?: boolean };

function parseHidden(hidden: string, file: Position): Node {
  const lines = showActions(hidden).split('\n');
  return mapTree(parseDocument(hidden, file), {
    key: showActions,
    scalar(node): TemplateNode {
      if (typeof node.value !== 'string') return node;
      const { line = 1, column = 1 } = node.position;
      const opening = lines[line - 1]?.[column - 1] ?? ' ';
      const [margin = ''] = /^ */.exec(lines[line] || lines[line + 1] || '') ?? [];
      const value = withoutYamlPadding(showActions(node.value), opening, margin);
      return { ...node, value, bare: opening === '{' };
    },
  });
}

/** `refusal` stands where the new error is in a line that we indented: there a quote was simply left open. */
function parseIndented(hidden: string, file: Position, refusal: ProblemsError): Node {
  const indented = withContinuationsIndented(hidden);
  if (indented === hidden) throw refusal;
  try {
    return parseHidden(indented, file);
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    const index = (error.problems[0]?.position.line ?? 1) - 1;
    throw indented.split('\n')[index] === hidden.split('\n')[index] ? error : refusal;
  }
}

export function parseTemplated(text: string, file: Position): Node {
  const hidden = hideActions(withIndentsInPlace(text).replace(EMPTY_LAST_DOCUMENT, '\n'));
  try {
    return parseHidden(hidden, file);
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    return parseIndented(hidden, file, error);
  }
}

/** For a file in which `if` or `range` writes YAML. Each line carries its number through the rendering. */
function parseRendered(text: string, file: Position, variables: Variables): Node {
  const marked = text
    .split('\n')
    .map((line, index) => line.replace(/^\s*(?=[^\s{])/, `$&\uf77f${index + 1}\uf77f`));
  const rendered = blaming(file, () => render(marked.join('\n'), variables));
  const [undecided] = CONTROL_LINE.exec(rendered) ?? [];
  if (undecided) {
    const line = text.split('\n').indexOf(undecided) + 1 || undefined;
    refuse({ ...file, line }, 'This names a variable that is not defined. Set it, or add: | default ""');
  }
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
  for (const complaint of missed) warn(position, complaint);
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
