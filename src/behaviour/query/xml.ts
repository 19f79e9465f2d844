import type { Attr, Document, Element, Node } from '@xmldom/xmldom';
import { xmldom } from './packages.js';
import { rememberLast, UnreadableBodyError } from './remember.js';

const MAX_LENGTH = 1024 * 1024;
const MAX_NODES = 20_000;
const MAX_DEPTH = 100;

const PRECEDING = 2;
const FOLLOWING = 4;

export interface Xml {
  document: Document;
  /** Each prefix, with the first URI that the document gives it. */
  namespaces: Map<string, string>;
}

type Ranked = Node & { rank?: number; ownerElement?: Ranked | null };

/** XPath sorts nodes with this method, and the parser's own searches all the siblings on every call. */
function compareRanks(this: Ranked, other: Ranked): number {
  // The nodes of XPath's namespace axis are not in the document.
  return (other.rank ?? other.ownerElement?.rank ?? 0) < (this.rank ?? 0) ? PRECEDING : FOLLOWING;
}

function indexed(document: Document): Xml {
  const namespaces = new Map<string, string>();
  let count = 0;
  function visit(node: Ranked): void {
    node.rank = count++;
    node.compareDocumentPosition = compareRanks;
    const { attributes } = node as Partial<Element>;
    for (let index = 0; attributes && index < attributes.length; index++) {
      const attribute = attributes[index] as Attr;
      const name = attribute.localName ?? '';
      if (attribute.prefix === 'xmlns' && !namespaces.has(name)) namespaces.set(name, attribute.value);
      visit(attribute);
    }
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child);
  }
  visit(document);
  return { document, namespaces };
}

/** A comment, CDATA or an instruction; or else the inside of a tag. */
const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|<(?!!)((?:[^<>"']|"[^"<]*"|'[^'<]*')+)>?/gs;

/** Before parsing, whose time grows with the square of the depth. */
function checkSize(text: string): void {
  if (text.length > MAX_LENGTH) throw new UnreadableBodyError('longer than the 1 MiB that XPath reads');
  let [nodes, depth] = [0, 0];
  for (const [, tag] of text.matchAll(MARKUP)) {
    if (tag?.startsWith('/')) depth = Math.max(0, depth - 1);
    else nodes += tag?.split('=').length ?? 1;
    if (tag && !tag.startsWith('/') && !tag.endsWith('/')) depth++;
    if (depth > MAX_DEPTH) throw new UnreadableBodyError(`XML that is nested more than ${MAX_DEPTH} deep`);
    if (nodes > MAX_NODES) {
      throw new UnreadableBodyError('XML with more than the 20,000 elements and attributes that XPath reads');
    }
  }
}

/** It expands no entity that a document declares, and fetches nothing. Throws an `UnreadableBodyError`. */
export const sharedXml = rememberLast((text): Xml => {
  checkSize(text);
  const { DOMParser, ParseError } = xmldom();
  let reason = '';
  function onError(level: string, message: string): void {
    if (level === 'warning') return;
    reason ||= message.slice(0, 200);
    throw new ParseError(message);
  }
  try {
    return indexed(new DOMParser({ locator: false, onError }).parseFromString(text.trimStart(), 'text/xml'));
  } catch (error) {
    if (error instanceof RangeError) throw new UnreadableBodyError('XML that is nested too deeply');
    if (!(error instanceof ParseError)) throw error;
    throw new UnreadableBodyError(`not XML: ${reason}`);
  }
});
