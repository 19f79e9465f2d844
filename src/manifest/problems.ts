import { UsageError } from '../base/errors.js';
import type { Path, Position } from './tree.js';

const MOST_SHOWN = 100;

export interface Problem {
  position: Position;
  path: Path;
  /** Whole sentences: what is wrong, then the fix. */
  message: string;
  /** Whatever else is wrong with this value follows from this. */
  final?: boolean;
}

export function formatPath(path: Path): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
    .join('')
    .replace(/^\./, '');
}

export function formatProblem({ position, path, message }: Problem): string {
  const place = [position.origin, position.line, position.column]
    .filter((part) => part !== undefined)
    .join(':');
  return [place, formatPath(path), message].filter(Boolean).join(': ');
}

function byPosition({ position: a }: Problem, { position: b }: Problem): number {
  return (
    a.origin.localeCompare(b.origin) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)
  );
}

/** Everything that is wrong with the user's files, a line each. */
export class ProblemsError extends UsageError {
  readonly problems: Problem[];

  constructor(problems: readonly Problem[]) {
    const settled = new Set(problems.filter(({ final }) => final).map(({ position }) => position));
    const sorted = problems.filter(({ final, position }) => final || !settled.has(position)).sort(byPosition);
    const lines = [...new Set(sorted.map(formatProblem))];
    const more = lines.length > MOST_SHOWN ? [`... and ${lines.length - MOST_SHOWN} more.`] : [];
    super([...lines.slice(0, MOST_SHOWN), ...more].join('\n'));
    this.problems = sorted;
  }
}

export function throwIfAny(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new ProblemsError(problems);
}
