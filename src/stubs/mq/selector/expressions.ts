// What each operator of a selector means, in SQL's logic of true, false and unknown.
import type { StoredMessage } from '../broker/stored.js';
import { fieldReader, ID_FIELDS, type IdField, idFromJms, type Value } from './jms-fields.js';

export interface Expression {
  evaluate(message: StoredMessage): Value;
  /** See `Selector.key`. */
  key?: string;
  idField?: IdField;
  text?: string;
}

type Numeric = number | bigint;

const ORDERINGS = {
  '<': (a: Numeric, b: Numeric) => a < b,
  '<=': (a: Numeric, b: Numeric) => a <= b,
  '>': (a: Numeric, b: Numeric) => a > b,
  '>=': (a: Numeric, b: Numeric) => a >= b,
};

const ARITHMETIC = {
  '+': { whole: (a: bigint, b: bigint) => a + b, real: (a: number, b: number) => a + b },
  '-': { whole: (a: bigint, b: bigint) => a - b, real: (a: number, b: number) => a - b },
  '*': { whole: (a: bigint, b: bigint) => a * b, real: (a: number, b: number) => a * b },
  '/': {
    whole: (a: bigint, b: bigint) => (b === 0n ? undefined : a / b),
    real: (a: number, b: number) => a / b,
  },
};

const isNumeric = (value: Value) => typeof value === 'number' || typeof value === 'bigint';

function ofBoth(left: Expression, right: Expression, combine: (a: Value, b: Value) => Value): Expression {
  return {
    evaluate(message) {
      const [a, b] = [left.evaluate(message), right.evaluate(message)];
      return a === undefined || b === undefined ? undefined : combine(a, b);
    },
  };
}

export function literal(value: Value): Expression {
  return { evaluate: () => value, text: typeof value === 'string' ? value : undefined };
}

export function field(name: string): Expression {
  return { evaluate: fieldReader(name), idField: ID_FIELDS.get(name) };
}

export function not(operand: Expression): Expression {
  return {
    evaluate(message) {
      const value = operand.evaluate(message);
      return typeof value === 'boolean' ? !value : undefined;
    },
  };
}

/** One operand that is `decisive` settles it: false for AND, true for OR. */
function junction(operands: Expression[], decisive: boolean): Expression['evaluate'] {
  return (message) => {
    let result: boolean | undefined = !decisive;
    for (const operand of operands) {
      const value = operand.evaluate(message);
      if (value === decisive) return decisive;
      if (typeof value !== 'boolean') result = undefined;
    }
    return result;
  };
}

export function allOf(operands: Expression[]): Expression {
  return { evaluate: junction(operands, false), key: operands.find(({ key }) => key)?.key };
}

export function anyOf(operands: Expression[]): Expression {
  return { evaluate: junction(operands, true) };
}

/** By its 24 bytes, so that an id is found however it is spelled and whichever protocol brought it. */
function idEquals(idField: IdField, text: string): Expression {
  const wanted = idFromJms(text);
  return {
    key: idField.key(wanted),
    evaluate(message) {
      const id = idField.of(message);
      return id && id.hex === wanted.hex;
    },
  };
}

export function equals(left: Expression, right: Expression): Expression {
  const [idField, text] = [left.idField ?? right.idField, left.text ?? right.text];
  if (idField && text !== undefined) return idEquals(idField, text);
  return ofBoth(left, right, (a, b) => (isNumeric(a) && isNumeric(b) ? a <= b && a >= b : a === b));
}

export function ordered(operator: keyof typeof ORDERINGS, left: Expression, right: Expression): Expression {
  return ofBoth(left, right, (a, b) => isNumeric(a) && isNumeric(b) && ORDERINGS[operator](a, b));
}

export function arithmetic(
  operator: keyof typeof ARITHMETIC,
  left: Expression,
  right: Expression,
): Expression {
  const { whole, real } = ARITHMETIC[operator];
  return ofBoth(left, right, (a, b) => {
    if (!isNumeric(a) || !isNumeric(b)) return undefined;
    if (typeof a !== 'bigint' || typeof b !== 'bigint') return real(Number(a), Number(b));
    const result = whole(a, b);
    return result === undefined ? undefined : BigInt.asIntN(64, result);
  });
}

export function isNull(operand: Expression): Expression {
  return { evaluate: (message) => operand.evaluate(message) === undefined };
}

export function textWhere(operand: Expression, fits: (text: string) => boolean): Expression {
  return {
    evaluate(message) {
      const value = operand.evaluate(message);
      return value === undefined ? undefined : typeof value === 'string' && fits(value);
    },
  };
}
