import { createRandom, type Random } from '../../random.js';
import { builtins } from './builtins.js';
import { type Callable, variadic } from './callable.js';
import { choices, dicts, lists } from './collections.js';
import { dates } from './dates.js';
import { encodings } from './encodings.js';
import { json } from './json.js';
import { math } from './math.js';
import { queries } from './queries.js';
import { randomFunctions } from './random.js';
import { strings } from './strings.js';

/** What it throws becomes a `TemplateError`. */
export type TemplateFunction = (...args: never[]) => unknown;

/** Sprig has these twice: to panic, and as `mustName` to return the error. Both fail the template. */
const WITH_MUST =
  `append push prepend first last rest initial reverse uniq without has compact chunk slice merge
  mergeOverwrite deepCopy toJson toPrettyJson toRawJson dateModify regexMatch regexFind regexFindAll
  regexReplaceAll regexReplaceAllLiteral regexSplit`.split(/\s+/);

const tables = [builtins, strings, math, lists, dicts, choices, dates, encodings, json, queries];
const FIXED = new Map(tables.flatMap((table) => Object.entries(table)));
for (const [name, callable] of [...FIXED].filter(([name]) => WITH_MUST.includes(name))) {
  FIXED.set(`must${name.charAt(0).toUpperCase()}${name.slice(1)}`, callable);
}

/** Every function by name. The fixed ones are shared, since a stub may hold thousands of templates. */
export class FunctionTable {
  private readonly own: Map<string, Callable>;

  constructor(random: Random = createRandom(), added: Record<string, TemplateFunction> = {}) {
    this.own = new Map(Object.entries(randomFunctions(random)));
    for (const [name, given] of Object.entries(added)) {
      this.own.set(
        name,
        variadic((...args) => given(...(args as never[]))),
      );
    }
  }

  get(name: string): Callable | undefined {
    return this.own.get(name) ?? FIXED.get(name);
  }

  get names(): string[] {
    return [...FIXED.keys(), ...this.own.keys()];
  }
}
