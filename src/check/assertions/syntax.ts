import type { Node } from '../../manifest/tree.js';
import { hideActions, showActions } from '../suite/actions.js';
import { itemsOf, refuse } from '../suite/nodes.js';

/** A quote keeps spaces in a word, and one that is never closed runs to the end. */
const WORD = /(?:"[^"]*"?|'[^']*'?|[^\s"'])+/g;

interface Word {
  text: string;
  quoted: boolean;
}

/** Split before it is rendered, so that no quote in a variable's value can end a word. */
export function wordsOf(line: string): Word[] {
  return (hideActions(line).match(WORD) ?? []).map((word) => {
    const quoted = /^(["']).*\1$/s.test(word);
    return { text: showActions(quoted ? word.slice(1, -1) : word), quoted };
  });
}

const OPERATORS = ['and', 'or', 'xor', 'not'] as const;

export type Operator = (typeof OPERATORS)[number];

export function operatorIn(node: Node): { operator: Operator; operands: Node[] } {
  const [[key, value] = [], second] = node.type === 'map' ? node.entries : [];
  const operator = OPERATORS.find((known) => known === key);
  if (!operator || second) {
    refuse(
      node.position,
      'Expected an assertion, or one of and, or, xor and not. Quote an assertion that holds ": ".',
    );
  }
  const operands = itemsOf(value);
  if (operands.length === 0) refuse(node.position, `"${operator}" needs a list of assertions.`);
  return { operator, operands };
}
