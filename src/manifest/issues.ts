import { z } from 'zod';
import { suggest } from '../base/suggest.js';
import { describeValue } from '../base/values.js';
import type { Path } from './tree.js';

type Issue = z.core.$ZodIssue;

export interface Complaint {
  path: Path;
  message: string;
  /** It is the key that is wrong, not its value. */
  aboutKey?: boolean;
  /** Text was wanted here. */
  wantsText?: boolean;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  object: 'a map',
  record: 'a map',
  array: 'a list',
  tuple: 'a list',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  null: 'nothing',
};

const typeName = (type: string) => TYPE_NAMES[type] ?? type;

const isWrongType = (issue: Issue) =>
  issue.path.length === 0 &&
  (issue.code === 'invalid_type' || (issue.code === 'invalid_union' && issue.errors.every(missesTheType)));

const missesTheType = (branch: Issue[]): boolean => branch.some(isWrongType);

function expectedTypes(branches: Issue[][]): string[] {
  return branches.flat().flatMap((issue) => {
    if (issue.code === 'invalid_union') return expectedTypes(issue.errors);
    return issue.code === 'invalid_type' && issue.path.length === 0 ? [issue.expected] : [];
  });
}

/** zod's error map. A message that a schema sets itself wins over these. */
export const wording: z.core.$ZodErrorMap = (issue) => {
  const found = describeValue(issue.input);
  switch (issue.code) {
    case 'invalid_type':
      return `Expected ${typeName(issue.expected)}, not ${found}.`;
    case 'invalid_union': {
      const names = [...new Set(expectedTypes(issue.errors).map(typeName))];
      return names.length > 0 ? `Expected ${names.join(' or ')}, not ${found}.` : undefined;
    }
    case 'invalid_value':
      return `Cannot be ${found}. ${suggest(String(issue.input), issue.values.map(String))}`;
    case 'too_small':
      return Number(issue.minimum) === 1 && issue.origin !== 'number' ? 'Cannot be empty.' : undefined;
    case 'unrecognized_keys':
      // Only here is the schema in reach, so the message carries its keys to `complaintsOf`.
      return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join('\n') : '';
    default:
      return undefined;
  }
};

export function unknownKey(key: string, known: readonly string[]): string {
  return `Unknown key. ${suggest(key, known)}`;
}

function complaintsAbout(issue: Issue, parent: Path): Complaint[] {
  const path = [...parent, ...issue.path.map((key) => (typeof key === 'number' ? key : String(key)))];
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = issue.message.split('\n').filter(Boolean);
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: unknownKey(key, known),
        aboutKey: true,
      }));
    }
    case 'invalid_key':
      return complaintsOf(issue.issues, path).map((complaint) => ({ ...complaint, aboutKey: true }));
    case 'invalid_union': {
      // The branch that the user meant is the one of the right type with the least to complain of.
      const [meant] = issue.errors
        .filter((branch) => !missesTheType(branch))
        .map((branch) => complaintsOf(branch, path))
        .sort((a, b) => a.length - b.length);
      return (
        meant ?? [{ path, message: issue.message, wantsText: expectedTypes(issue.errors).includes('string') }]
      );
    }
    default:
      return [
        {
          path,
          message: issue.message,
          wantsText: issue.code === 'invalid_type' && issue.expected === 'string',
        },
      ];
  }
}

/** Flattens issues that were made under `wording`. */
export function complaintsOf(issues: readonly Issue[], parent: Path = []): Complaint[] {
  return issues.flatMap((issue) => complaintsAbout(issue, parent));
}
