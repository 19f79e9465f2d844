import { createRequire } from 'node:module';
import type { Ajv2020, ValidateFunction } from 'ajv/dist/2020.js';
import { once, re2 } from '../query/packages.js';
import { compileRegex } from '../query/regex.js';

// Loaded by the first use, in the way that query/packages.ts explains.
const bundled = typeof require === 'function';
const installed = createRequire(import.meta.url);
const ajv = (): typeof import('ajv/dist/2020.js') =>
  bundled ? require('ajv/dist/2020.js') : installed('ajv/dist/2020.js');
const addFormats = (): ((to: Ajv2020) => void) =>
  bundled ? require('ajv-formats') : installed('ajv-formats');

/** In linear time, unless it looks around or refers back, which only JavaScript's engine can. Throws a `SyntaxError`. */
export function compilePattern(pattern: string): { test(text: string): boolean } {
  if (/\(\?<?[=!]|\\[1-9k]|\[\^?\]/.test(pattern))
    return new RegExp(pattern, /\\[pu]\{/i.test(pattern) ? 'u' : '');
  return compileRegex(re2().RE2JS.translateRegExp(pattern));
}

export const referenceTo = (id: number) => ({ $ref: `schema-${id}` });

function createAjv(): Ajv2020 {
  // Ajv tells patterns apart by their `toString`, and reads `code` only to write modules.
  const regExp = Object.assign((pattern: string) => compilePattern(pattern), { code: '' });
  const options = {
    strict: false,
    meta: false,
    validateSchema: false,
    logger: false,
    ownProperties: true,
  } as const;
  const made = new (ajv().Ajv2020)({ ...options, code: { regExp, optimize: false } });
  addFormats()(made);
  return made;
}

/** Ajv's verdict on JSON text. Schemas name each other with `referenceTo`. */
export class Validators {
  private readonly ajv = once(createAjv);

  add(schemas: Readonly<Record<number, unknown>> = {}): this {
    for (const [id, schema] of Object.entries(schemas)) {
      this.ajv().addSchema(schema as object, referenceTo(Number(id)).$ref);
    }
    return this;
  }

  /** Whether a value fits all of these. */
  of(ids: number[]): (json: string) => boolean {
    const validators = ids.map((id) => this.ajv().getSchema(referenceTo(id).$ref) as ValidateFunction);
    return (json) => {
      const value = JSON.parse(json);
      return validators.every((validate) => validate(value));
    };
  }
}
