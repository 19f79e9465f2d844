import { messageOf } from '../../base/errors.js';
import { type XPathValue, xpath } from './packages.js';
import { UnreadableBodyError } from './remember.js';
import { withinTimeLimit } from './time-limit.js';
import { sharedXml } from './xml.js';

/** What a prefix means that nobody declares, so that it matches nothing. */
const UNDECLARED = 'urn:stubctl:undeclared';

export interface XPath {
  /** The text of the first node, or the value of an expression such as `count(//a)`. */
  first(xml: string): string;
  /** The text of every node. An expression that is false gives none. */
  all(xml: string): string[];
}

const TOKEN =
  /"[^"]*"|'[^']*'|[\d.]+|(\$?[\p{L}_][\p{L}\p{M}\p{N}_.-]*(?::(?!:)[\p{L}\p{M}\p{N}_.*-]+)?)(\s*(?:\(|::))?|\S/gu;

/** `a/b` as `*[local-name()='a']/*[local-name()='b']`. After a value, a name such as `and` is an operator. */
function byLocalNames(expression: string): string {
  let afterValue = false;
  return expression.replace(TOKEN, (token, name?: string, opening?: string) => {
    const isOperator = afterValue && (name !== undefined || token === '*');
    afterValue = !isOperator && !opening && (name !== undefined || /^["'\d.*)\]]/.test(token));
    return name && afterValue && !/[$:]/.test(name) ? `*[local-name()='${name}']` : token;
  });
}

const NAME = String.raw`@?(?:[\w-]+:)?(?:\*|\w[\w.-]*)`;
const STEP = String.raw`(?:${NAME}|text\(\))(?:\[(?:${NAME}|local-name\(\))(?: *= *(?:'[^']*'|"[^"]*"|\d+))?\])*`;
/** A path that only goes down, such as `//order/item[@sku='a']/text()`, and so meets each node once. */
const LINEAR = new RegExp(`^/{0,2}${STEP}(?:/${STEP})*$`);

function parse(expression: string) {
  try {
    const parsed = xpath().parse(expression);
    // An unknown function shows only when it is called.
    const node = sharedXml('<a/>').document;
    parsed.evaluate({ node, namespaces: () => UNDECLARED, allowAnyNamespaceForNoPrefix: true });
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
  // The library lets a bare name match a default namespace, but not an element that has a prefix.
  const [plain, forPrefixes] = [parse(expression), parse(byLocalNames(expression))];
  const given = new Map(Object.entries({ xml: 'http://www.w3.org/XML/1998/namespace', ...namespaces }));
  const isLinear = LINEAR.test(expression);
  function query<T>(xml: string, read: (value: XPathValue) => T): T {
    const { document: node, namespaces: declared } = sharedXml(xml);
    const parsed = declared.size > 0 ? forPrefixes : plain;
    const resolve = (prefix: string) => given.get(prefix) ?? declared.get(prefix) ?? UNDECLARED;
    function search(): T {
      try {
        return read(parsed.evaluate({ node, namespaces: resolve, allowAnyNamespaceForNoPrefix: true }));
      } catch (error) {
        throw new UnreadableBodyError(`XML on which ${expression} fails: ${messageOf(error)}`);
      }
    }
    return isLinear ? search() : withinTimeLimit(expression, search);
  }
  return { first: (xml) => query(xml, (value) => value.stringValue()), all: (xml) => query(xml, textsOf) };
}

function textsOf(value: XPathValue): string[] {
  const nodes = value.toArray?.();
  if (nodes) return nodes.map((node) => value.stringForNode?.(node) ?? '');
  const text = value.stringValue();
  return text === 'false' && !value.booleanValue() ? [] : [text];
}
