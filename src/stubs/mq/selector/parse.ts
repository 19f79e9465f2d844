// The message selectors of JMS, by recursive descent from the loosest operator to the tightest.
import { EVERYTHING, type Selector } from '../broker/stored.js';
import {
  allOf,
  anyOf,
  arithmetic,
  type Expression,
  equals,
  field,
  isNull,
  literal,
  not,
  ordered,
  textWhere,
} from './expressions.js';
import { likeMatcher } from './like.js';
import { syntaxError, Tokens } from './tokens.js';

/** IBM's limit. */
const MAX_LENGTH = 10_240;
const MAX_NESTING = 100;

class Parser {
  private nesting = 0;

  constructor(private readonly tokens: Tokens) {}

  disjunction(): Expression {
    const first = this.conjunction();
    const others = this.each('OR', () => this.conjunction());
    return others.length > 0 ? anyOf([first, ...others]) : first;
  }

  private conjunction(): Expression {
    const first = this.negation();
    const others = this.each('AND', () => this.negation());
    return others.length > 0 ? allOf([first, ...others]) : first;
  }

  private negation(): Expression {
    return this.tokens.accept('NOT') ? not(this.nested(() => this.negation())) : this.comparison();
  }

  private comparison(): Expression {
    const left = this.sum();
    const operator = this.tokens.accept('=', '<>', '<', '<=', '>', '>=', 'IS', 'NOT');
    if (operator === undefined) return this.predicate(left) ?? left;
    if (operator === '=') return equals(left, this.sum());
    if (operator === '<>') return not(equals(left, this.sum()));
    if (operator === 'IS') return this.nullTest(left);
    if (operator !== 'NOT') return ordered(operator, left, this.sum());
    const negated = this.predicate(left);
    if (!negated) throw this.tokens.unexpected('BETWEEN, IN or LIKE');
    return not(negated);
  }

  private predicate(left: Expression): Expression | undefined {
    if (this.tokens.accept('BETWEEN')) return this.between(left);
    if (this.tokens.accept('IN')) return this.among(left);
    return this.tokens.accept('LIKE') && this.like(left);
  }

  private nullTest(left: Expression): Expression {
    const negated = this.tokens.accept('NOT');
    this.tokens.expect('NULL');
    return negated ? not(isNull(left)) : isNull(left);
  }

  private between(left: Expression): Expression {
    const low = this.sum();
    this.tokens.expect('AND');
    return allOf([ordered('>=', left, low), ordered('<=', left, this.sum())]);
  }

  private among(left: Expression): Expression {
    this.tokens.expect('(');
    const choices = [this.sum(), ...this.each(',', () => this.sum())];
    this.tokens.expect(')');
    return anyOf(choices.map((choice) => equals(left, choice)));
  }

  private like(left: Expression): Expression {
    const pattern = this.tokens.string();
    if (!this.tokens.accept('ESCAPE')) return textWhere(left, likeMatcher(pattern));
    const { at } = this.tokens.next;
    const escapeWith = this.tokens.string();
    if ([...escapeWith].length !== 1) throw syntaxError('ESCAPE takes one character', at);
    return textWhere(left, likeMatcher(pattern, escapeWith));
  }

  private sum(): Expression {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.signed()));
  }

  private chain(operators: ('+' | '-' | '*' | '/')[], operand: () => Expression): Expression {
    let left = operand();
    for (
      let operator = this.tokens.accept(...operators);
      operator;
      operator = this.tokens.accept(...operators)
    )
      left = arithmetic(operator, left, operand());
    return left;
  }

  private signed(): Expression {
    const sign = this.tokens.accept('+', '-');
    return sign
      ? arithmetic(
          sign,
          literal(0n),
          this.nested(() => this.signed()),
        )
      : this.primary();
  }

  private primary(): Expression {
    if (this.tokens.accept('(')) {
      const inner = this.nested(() => this.disjunction());
      this.tokens.expect(')');
      return inner;
    }
    const { next } = this.tokens;
    if (next.type !== 'literal' && next.type !== 'name') throw this.tokens.unexpected('a name or a value');
    this.tokens.take();
    return next.type === 'literal' ? literal(next.value) : field(next.text);
  }

  private each(separator: string, read: () => Expression): Expression[] {
    const found: Expression[] = [];
    while (this.tokens.accept(separator)) found.push(read());
    return found;
  }

  private nested(read: () => Expression): Expression {
    if (++this.nesting > MAX_NESTING)
      throw syntaxError(`it nests deeper than ${MAX_NESTING}`, this.tokens.next.at);
    const expression = read();
    this.nesting--;
    return expression;
  }
}

/** Throws an `MqError` that says where the text goes wrong. */
export function parseSelector(text: string): Selector {
  if (text.length > MAX_LENGTH) throw syntaxError(`it is longer than ${MAX_LENGTH} characters`, MAX_LENGTH);
  if (text.trim() === '') return EVERYTHING;
  const tokens = new Tokens(text);
  const { key, evaluate } = new Parser(tokens).disjunction();
  if (tokens.next.type !== 'end') throw tokens.unexpected('an operator');
  return { key, matches: (message) => evaluate(message) === true };
}
