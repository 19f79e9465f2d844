import { messageOf } from '../../base/errors.js';
import { writeJson } from '../../behaviour/query/json.js';
import type { Node, Position } from '../../manifest/tree.js';
import type { AssertionType } from '../plugin.js';
import type { Failure } from '../results.js';
import { runExecutor } from '../runner/executor.js';
import { failureAt, type Scope } from '../runner/scope.js';
import { renderAt } from '../suite/file.js';
import { assertionNamed } from '../suite/names.js';
import { refuse, writtenText } from '../suite/nodes.js';
import type { Variables } from '../variables/variables.js';
import { ASKS_FOR_ABSENCE } from './all.js';
import { type Operator, operatorIn, wordsOf } from './syntax.js';

interface Verdict {
  /** Undefined where the value is missing or of the wrong kind. That fails, and still fails under `not`. */
  holds: boolean | undefined;
  failures: Failure[];
  /** A `Must` is among the failures. */
  fatal?: boolean;
}

/** In a condition, as in Venom, a variable that nobody set has no value. In an assertion it is an error. */
type Role = 'assertion' | 'condition';

const HOLDS: Verdict = { holds: true, failures: [] };

/** Whether it names a value, or leads into one. `result` alone is too little: its keys are fixed. */
function isKnown(name: string, variables: Variables): boolean {
  const parts = name.split('.');
  const owners = parts.map((_, length) => parts.slice(0, length + 1).join('.'));
  return owners.some(
    (owner) => (owner === name || owner.toLowerCase() !== 'result') && variables.find(owner),
  );
}

function renderedWords(node: Node, { variables, suite }: Scope, role: Role): string[] {
  const onMissing = role === 'assertion' ? refuse : suite.warn;
  const rendered = (text: string) => renderAt(text, node.position, variables, onMissing);
  const words = wordsOf(writtenText(node));
  const split = (text: string) => wordsOf(text).map((word) => word.text);
  if (words.length === 1) return split(rendered(words[0]?.text ?? ''));
  const takesChoices = words[1]?.text.endsWith('BeIn');
  return words.flatMap(({ text, quoted }) =>
    takesChoices && !quoted ? split(rendered(text)) : rendered(text),
  );
}

function checkCount({ name, takes: [fewest, most] }: AssertionType, count: number, position: Position): void {
  if (count >= fewest && count <= most) return;
  const bound = count < fewest ? fewest : most;
  const wanted = `${fewest === most ? '' : count < fewest ? 'at least ' : 'at most '}${bound}`;
  refuse(position, `${name} takes ${wanted} argument${bound === 1 ? '' : 's'}, not ${count}.`);
}

async function judgeLine(node: Node, scope: Scope, role: Role): Promise<Verdict> {
  const { position } = node;
  const [subject, name, ...args] = renderedWords(node, scope, role);
  if (!subject || !name)
    refuse(position, 'Expected a variable and an assertion, such as: result.code ShouldEqual 0');
  const type = assertionNamed(scope.suite, name, position);
  if ('takes' in type) checkCount(type, args.length, position);
  const asksForAbsence = ASKS_FOR_ABSENCE.test(name);
  if (!isKnown(subject, scope.variables)) {
    const complaint = `The variable "${subject}" is not defined.`;
    if (role === 'assertion') refuse(position, complaint);
    if (!asksForAbsence) scope.suite.warn(position, complaint);
  }
  const actual = scope.variables.get(subject);
  const failing = (holds: false | undefined, message: string, more: Failure[] = []): Verdict => {
    const values = {
      expected: [name, ...args].join(' '),
      actual: actual === undefined ? 'nothing' : writeJson(actual),
    };
    const failure: Failure = { ...failureAt(position, message), kind: 'assertion', ...values };
    return { holds, failures: [failure, ...more], fatal: name.startsWith('Must') };
  };
  if (actual === undefined && role === 'assertion' && !asksForAbsence)
    return failing(undefined, `${subject} is not defined.`);
  const wrong = `${subject} is not as expected.`;
  if ('head' in type) {
    const { failures } = await runExecutor(type, {}, scope, { a: actual, b: args[0], argv: args });
    const broken = failures.some(({ kind }) => kind === 'error');
    return failures.length === 0 ? HOLDS : failing(broken ? undefined : false, wrong, failures);
  }
  try {
    return (await type.holds(actual, ...args)) ? HOLDS : failing(false, wrong);
  } catch (error) {
    return failing(undefined, `${subject} cannot be compared. ${messageOf(error)}`);
  }
}

/** The fewest and the most operands that may hold. */
const BOUNDS: Record<Operator, (count: number) => [number, number, string]> = {
  and: (count) => [count, count, 'all'],
  or: (count) => [1, count, 'at least one'],
  xor: () => [1, 1, 'exactly one'],
  not: () => [0, 0, 'none'],
};

async function judgeOperator(node: Node, scope: Scope, role: Role): Promise<Verdict> {
  const { operator, operands } = operatorIn(node);
  const verdicts = await judgeEach(operands, scope, role);
  const [fewest, most, wanted] = BOUNDS[operator](operands.length);
  const sure = verdicts.filter(({ holds }) => holds).length;
  const possible = verdicts.filter(({ holds }) => holds !== false).length;
  if (sure >= fewest && possible <= most) return HOLDS;
  const failure: Failure = {
    ...failureAt(node.position, `"${operator}" does not hold.`),
    kind: 'assertion',
    expected: `${wanted} of ${operands.length} to hold`,
    actual: `${sure} held`,
  };
  return {
    holds: possible < fewest || sure > most ? false : undefined,
    failures: [failure, ...verdicts.flatMap(({ failures }) => failures)],
    fatal: verdicts.some(({ fatal }) => fatal),
  };
}

function judge(node: Node, scope: Scope, role: Role): Promise<Verdict> {
  return node.type === 'scalar' ? judgeLine(node, scope, role) : judgeOperator(node, scope, role);
}

/** Throws a `ProblemsError` where the suite itself is wrong. */
export async function judgeEach(nodes: Node[], scope: Scope, role: Role = 'assertion'): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const node of nodes) verdicts.push(await judge(node, scope, role));
  return verdicts;
}

/** The first of these conditions that does not hold. Later ones are not looked at, so one can guard the next. */
export async function firstUnmet(conditions: Node[], scope: Scope): Promise<string | undefined> {
  for (const node of conditions) {
    if (!(await judge(node, scope, 'condition')).holds) return writtenText(node);
  }
  return undefined;
}
