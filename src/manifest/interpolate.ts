import { nearest } from '../base/suggest.js';
import type { Problem } from './problems.js';
import type { Node, Path } from './tree.js';
import type { Variables } from './variables.js';

const DOLLAR = /\$\$|\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}|\$\{/g;

function unset(name: string, variables: Variables): string {
  const similar = nearest(name, [...variables.keys()]);
  const hint = similar === undefined ? '' : ` Did you mean "${similar}"?`;
  const fix = `Pass -e ${name}=value, put it in .env, or give a default: \${${name}:-value}.`;
  return `The variable ${name} is not set.${hint} ${fix}`;
}

/** Replaces `${NAME}`, `${NAME:-default}` and `$$`. A lone `$` stays, as templates and JSONPath need it to. */
export function interpolateText(
  text: string,
  variables: Variables,
  complain: (message: string) => void,
): string {
  return text.replace(DOLLAR, (found, name: string | undefined, fallback: string | undefined) => {
    if (found === '$$') return '$';
    const value = name === undefined ? undefined : variables.get(name);
    const replacement = fallback !== undefined && !value ? fallback : value;
    if (replacement !== undefined) return replacement;
    complain(name ? unset(name, variables) : 'Write ${NAME} or ${NAME:-default}, or $${ for a literal "${".');
    return found;
  });
}

/** Works on parsed values, so no variable can change the structure. */
export function interpolate(node: Node, variables: Variables, problems: Problem[], path: Path = []): Node {
  const descend = (child: Node, key: string | number) =>
    interpolate(child, variables, problems, [...path, key]);
  if (node.type === 'list') return { ...node, items: node.items.map(descend) };
  if (node.type === 'map') {
    return { ...node, entries: new Map([...node.entries].map(([key, child]) => [key, descend(child, key)])) };
  }
  if (typeof node.value !== 'string') return node;
  const complain = (message: string) =>
    problems.push({ position: node.position, path, message, final: true });
  return { ...node, value: interpolateText(node.value, variables, complain) };
}
