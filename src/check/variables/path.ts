// Venom flattens every value into dotted names. We walk the value instead, and accept the same names.
import { isCollection, jsonIn } from '../json.js';

/** Tells a key that holds nothing from one that is not there. */
export type Found = { value: unknown } | undefined;

/** How a key or a name is spelt for comparing. */
type Spelling = (text: string) => string;

const exactly: Spelling = (text) => text.replace(/[ /:]/g, '_');

/** Before 1.1 Venom lowered every key, so letter case counts only where it tells two keys apart. */
export const SPELLINGS: Spelling[] = [exactly, (text) => exactly(text).toLowerCase()];

/** An item of `items` is `items.items0`, or `items.0`. */
function findItem(list: unknown[], path: string, spelt: Spelling, listName: string): Found {
  for (const prefix of [spelt(listName), spelt(listName).replace(/.*\./, ''), '']) {
    const [digits] = (path.startsWith(prefix) && /^\d+(?=\.|$)/.exec(path.slice(prefix.length))) || [];
    if (digits === undefined || Number(digits) >= list.length) continue;
    return below(list[Number(digits)], path.slice(prefix.length + digits.length), spelt, listName + digits);
  }
  return undefined;
}

/** A key may itself hold dots, so each one that the path starts with is tried. */
function findMember(map: object, path: string, spelt: Spelling): Found {
  const keys = Object.entries(map).filter(([key]) => `${path}.`.startsWith(`${spelt(key)}.`));
  for (const [key, member] of keys.sort(([a], [b]) => b.length - a.length)) {
    const found = below(member, path.slice(spelt(key).length), spelt, key);
    if (found) return found;
  }
  return undefined;
}

/** `rest` is empty, or starts with a dot. */
function below(value: unknown, rest: string, spelt: Spelling, name: string): Found {
  if (rest === '') return { value };
  const owner = typeof value === 'string' ? jsonIn(value) : value;
  if (!isCollection(owner)) return undefined;
  const path = rest.slice(1);
  if (path === spelt('__Len__')) return { value: Object.keys(owner).length };
  if (path === spelt('__Type__')) return { value: Array.isArray(owner) ? 'Array' : 'Map' };
  return Array.isArray(owner) ? findItem(owner, path, spelt, name) : findMember(owner, path, spelt);
}

export function findIn(values: object, name: string, spelt: Spelling): Found {
  return findMember(values, spelt(name), spelt);
}
