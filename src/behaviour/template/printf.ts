import { checkLength, joinWithin } from './limits.js';
import { isNil, isNumber, kindOf, show } from './values.js';

interface Directive {
  flags: string;
  width: number;
  precision?: number;
  verb: string;
}

const DIRECTIVE = /%([-+# 0]*)(\*|\d+)?(?:\.(\*|\d*))?(?:\[(\d+)\])?(.?)/gsu;
const RADIXES: Record<string, [radix: number, prefix: string]> = {
  d: [10, ''],
  b: [2, '0b'],
  o: [8, '0'],
  x: [16, '0x'],
  X: [16, '0x'],
};
const ESCAPES: Record<string, string> = {
  '\x07': 'a',
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\v': 'v',
};

/** Go's `strconv.Quote`. */
export function quote(text: string): string {
  const escaped = text.replace(/["\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu, (character) => {
    if (character === '"' || character === '\\') return `\\${character}`;
    const code = character.codePointAt(0) ?? 0;
    const [letter, digits] = code < 0x80 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
    return `\\${ESCAPES[character] ?? letter + code.toString(16).padStart(digits, '0')}`;
  });
  return `"${escaped}"`;
}

export function typeOf(value: unknown): string {
  const kind = kindOf(value);
  const names = {
    invalid: '<nil>',
    slice: '[]interface {}',
    map: 'map[string]interface {}',
    struct: 'time.Time',
  };
  return kind in names ? names[kind as keyof typeof names] : kind;
}

/** JavaScript rounds an exact half up, and Go to the even digit. */
function fixed(size: number, digits: number): string {
  if (size >= 1e21) return BigInt(size) + (0).toFixed(digits).slice(1);
  const [, kept] = /^(.*[02468])\.?50{20}$/.exec(size.toFixed(Math.min(100, digits + 21))) ?? [];
  return kept ?? size.toFixed(digits);
}

const exponential = (size: number, digits?: number) =>
  size.toExponential(digits).replace(/e(.)(\d)$/, 'e$10$2');

function general(size: number, precision?: number): string {
  const rounded = precision === undefined ? size : Number(size.toPrecision(precision || 1));
  const exponent = Number(rounded.toExponential().split('e')[1]);
  return exponent < -4 || exponent >= (precision ?? 6) + Number(precision === 0)
    ? exponential(rounded)
    : String(rounded);
}

function unsigned(value: unknown, { verb, precision, flags }: Directive): string | undefined {
  const size = Math.abs(Number(value));
  if (verb === 'v')
    return precision === undefined ? show(value).replace(/^[+-]/, '') : general(size, precision);
  if (verb === 'f' || verb === 'F') return fixed(size, precision ?? 6);
  if (verb === 'e' || verb === 'E') return exponential(size, precision ?? 6);
  if (verb === 'g' || verb === 'G') return general(size, precision);
  const [radix, prefix] = RADIXES[verb] ?? [];
  if (radix === undefined || kindOf(value) !== 'int') return undefined;
  const digits = BigInt(String(value).replace('-', '')).toString(radix);
  return (flags.includes('#') ? prefix : '') + digits.padStart(precision ?? 0, '0');
}

function formatNumber(value: unknown, directive: Directive): string | undefined {
  const { verb, flags, width, precision } = directive;
  if (verb === 'c') return String.fromCodePoint(Number(value));
  if (verb === 'U') return `U+${Number(value).toString(16).toUpperCase().padStart(4, '0')}`;
  const digits = unsigned(value, directive);
  if (digits === undefined) return undefined;
  const plus = flags.includes('+') && verb !== 'v' ? '+' : '';
  const sign = Number(value) < 0 ? '-' : plus || (flags.includes(' ') ? ' ' : '');
  const zeros = flags.includes('0') && !flags.includes('-') && !(verb in RADIXES && precision !== undefined);
  const text = sign + digits.padStart(zeros ? width - sign.length : 0, '0');
  return /[EGX]/.test(verb) ? text.toUpperCase() : text;
}

function formatText(whole: string, { verb, precision, flags }: Directive): string | undefined {
  const text = precision === undefined ? whole : [...whole].slice(0, precision).join('');
  if (verb === 'q' || (verb === 'v' && flags.includes('#'))) return quote(text);
  if (verb === 'x') return Buffer.from(text).toString('hex');
  if (verb === 'X') return Buffer.from(text).toString('hex').toUpperCase();
  return verb === 's' || verb === 'v' ? text : undefined;
}

function formatScalar(value: unknown, directive: Directive): string | undefined {
  if (directive.verb === 'T') return typeOf(value);
  if (isNumber(value)) return formatNumber(value, directive);
  if (typeof value === 'string' || kindOf(value) === 'struct') return formatText(show(value), directive);
  return directive.verb === 'v' || (directive.verb === 't' && typeof value === 'boolean')
    ? show(value)
    : undefined;
}

const typed = (value: unknown) => (isNil(value) ? '<nil>' : `${typeOf(value)}=${show(value)}`);

function formatValue(value: unknown, directive: Directive): string {
  const { verb, flags, width } = directive;
  const kind = kindOf(value);
  if ((kind === 'slice' || kind === 'map') && verb !== 'T')
    return show(value, (item) => (isNil(item) ? show(item) : formatValue(item, directive)));
  const text = formatScalar(value, directive);
  if (text === undefined) return `%!${verb}(${typed(value)})`;
  const missing = width > 0 ? Math.max(0, width - [...text].length) : 0;
  if (flags.includes('-')) return text + ' '.repeat(missing);
  return (flags.includes('0') && !isNumber(value) ? '0' : ' ').repeat(missing) + text;
}

/** Go's `fmt.Sprintf`, which writes a mistake into its result: `%!d(string=a)`. */
export function sprintf(format: string, args: unknown[]): string {
  let next = 0;
  let reordered = false;
  let length = 0;
  const size = (written?: string) => (written === '*' ? Number(args[next++]) : Number(written));
  const text = format.replace(
    DIRECTIVE,
    (_, flags: string, wide = '0', precise?: string, index?: string, verb = '') => {
      if (verb === '%' || verb === '') return verb || '%!(NOVERB)';
      const width = size(wide);
      const precision = precise === undefined ? undefined : size(precise);
      checkLength(Math.max(length + Math.abs(width), precision ?? 0));
      if (index !== undefined) [next, reordered] = [Number(index) - 1, true];
      if (next >= args.length) return `%!${verb}(${index ? 'BADINDEX' : 'MISSING'})`;
      const directive = { flags: width < 0 ? `${flags}-` : flags, width: Math.abs(width), precision, verb };
      const piece = formatValue(args[next++], directive);
      length += piece.length;
      return piece;
    },
  );
  return reordered || next >= args.length
    ? text
    : `${text}%!(EXTRA ${joinWithin(args.slice(next), ', ', typed)})`;
}
