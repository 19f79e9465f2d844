// Each of these takes tens of milliseconds to load, so it is loaded by its first use, which is synchronous.
// The bundler follows only a literal call of `require`, and plain Node.js has no `require` in a module.
import { createRequire } from 'node:module';

const bundled = typeof require === 'function';
const installed = createRequire(import.meta.url);

export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** What we use of `xpath`, whose own types would add the browser's globals to the whole project. */
export interface XPathPackage {
  parse(expression: string): { evaluate(options: XPathOptions): XPathValue };
}

export interface XPathOptions {
  node: unknown;
  namespaces(prefix: string): string;
  allowAnyNamespaceForNoPrefix: boolean;
}

export interface XPathValue {
  stringValue(): string;
  booleanValue(): boolean;
  /** These two are there for a set of nodes only. */
  toArray?(): unknown[];
  stringForNode?(node: unknown): string;
}

export const re2 = once((): typeof import('re2js') => (bundled ? require('re2js') : installed('re2js')));

export const xmldom = once((): typeof import('@xmldom/xmldom') =>
  bundled ? require('@xmldom/xmldom') : installed('@xmldom/xmldom'),
);

export const xpath = once((): XPathPackage => (bundled ? require('xpath') : installed('xpath')));

export const jsonP3 = once((): typeof import('json-p3') =>
  bundled ? require('json-p3') : installed('json-p3'),
);

export const losslessJson = once((): typeof import('lossless-json') =>
  bundled ? require('lossless-json') : installed('lossless-json'),
);
