import type { Document } from '@xmldom/xmldom';
import { messageOf } from '../../base/errors.js';
import { type XPathValue, xmldom, xpath } from './packages.js';
import { rememberLast, UnreadableBodyError } from './remember.js';

export const MAX_XML_LENGTH = 1024 * 1024;

export interface XPath {
  /** The text of the first node, or the value of an expression such as `count(//a)`. */
  first(xml: string): string;
  /** The text of every node. An expression that is false gives none. */
  all(xml: string): string[];
}

/** The parser expands no entity that a document declares, and fetches nothing. */
const sharedXml = rememberLast((text): Document => {
  if (text.length > MAX_XML_LENGTH) throw new UnreadableBodyError('longer than the 1 MiB that XPath reads');
  const { DOMParser, ParseError, onErrorStopParsing } = xmldom();
  try {
    const parser = new DOMParser({ locator: false, onError: onErrorStopParsing });
    return parser.parseFromString(text.trimStart(), 'text/xml');
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new UnreadableBodyError(`not XML: ${error.message.slice(0, 200)}`);
  }
});

function declaredIn(xml: string, prefix: string): string | undefined {
  const elements = sharedXml(xml).getElementsByTagName('*');
  for (const element of elements) {
    const uri = element.getAttribute(`xmlns:${prefix}`);
    if (uri) return uri;
  }
  return undefined;
}

const sharedPrefixes = rememberLast(() => new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]));

function namespaceIn(xml: string, prefix: string): string {
  const known = sharedPrefixes(xml);
  // A prefix that the document does not declare matches nothing.
  const uri = known.get(prefix) ?? declaredIn(xml, prefix) ?? 'urn:stubctl:undeclared';
  known.set(prefix, uri);
  return uri;
}

function parse(expression: string) {
  try {
    const parsed = xpath().parse(expression);
    // An unknown function shows only when it is called.
    const node = new (xmldom().DOMParser)().parseFromString('<a/>', 'text/xml');
    parsed.evaluate({ node, namespaces: () => 'urn:any', allowAnyNamespaceForNoPrefix: true });
    return parsed;
  } catch (error) {
    throw new SyntaxError(
      `This is not a valid XPath 1.0 expression, such as //order/id: ${messageOf(error)}.`,
    );
  }
}

/**
 * A name with no prefix matches in any namespace. A prefix means what `namespaces` says, or else what the
 * document does. Throws a `SyntaxError`; the queries throw an `UnreadableBodyError`.
 */
export function compileXPath(expression: string, namespaces: Record<string, string> = {}): XPath {
  const parsed = parse(expression);
  const given = new Map(Object.entries(namespaces));
  function query<T>(xml: string, read: (value: XPathValue) => T): T {
    const node = sharedXml(xml);
    const resolve = (prefix: string) => given.get(prefix) ?? namespaceIn(xml, prefix);
    try {
      return read(parsed.evaluate({ node, namespaces: resolve, allowAnyNamespaceForNoPrefix: true }));
    } catch (error) {
      throw new UnreadableBodyError(`XML on which ${expression} fails: ${messageOf(error)}`);
    }
  }
  return { first: (xml) => query(xml, (value) => value.stringValue()), all: (xml) => query(xml, textsOf) };
}

function textsOf(value: XPathValue): string[] {
  const nodes = value.toArray?.();
  if (nodes) return nodes.map((node) => value.stringForNode?.(node) ?? '');
  const text = value.stringValue();
  return text === 'false' && !value.booleanValue() ? [] : [text];
}
