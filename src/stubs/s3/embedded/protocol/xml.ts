import { SaxesParser } from 'saxes';
import { messageOf } from '../../../../base/errors.js';
import { S3Error } from './errors.js';

/** An array repeats its element, and undefined leaves it out. */
export type XmlValue = string | number | boolean | undefined | XmlValue[] | { [name: string]: XmlValue };

const NAMESPACE = 'http://s3.amazonaws.com/doc/2006-03-01/';
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** No request of S3's nests deeper. */
const MAX_DEPTH = 8;

function escaped(text: string): string {
  return text.replace(/[&<>"\p{Cc}]/gu, (char) => ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16)};`);
}

function contentOf(value: XmlValue): string {
  if (typeof value !== 'object') return escaped(String(value));
  let content = '';
  for (const [name, child] of Object.entries(value)) content += element(name, child);
  return content;
}

function element(name: string, value: XmlValue): string {
  if (value === undefined) return '';
  if (Array.isArray(value)) return value.map((item) => element(name, item)).join('');
  return `<${name}>${contentOf(value)}</${name}>`;
}

export function xmlDocument(root: string, content: XmlValue): string {
  // botocore does not recognise an error that has a namespace.
  const namespace = root === 'Error' ? '' : ` xmlns="${NAMESPACE}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${root}${namespace}>${contentOf(content)}</${root}>`;
}

export class XmlElement {
  text = '';
  readonly children: XmlElement[] = [];

  constructor(readonly name: string) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  optional(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  required(name: string): XmlElement {
    const child = this.optional(name);
    if (!child) throw new S3Error('MalformedXML', `<${this.name}> needs a <${name}>.`);
    return child;
  }
}

/** Gives the document's root, which must have that name. Entities of a DTD are never expanded. */
export function parseXml(text: string, root: string): XmlElement {
  const document = new XmlElement('document');
  const open = [document];
  const addText = (more: string) => {
    (open.at(-1) ?? document).text += more;
  };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ local }) => {
    const child = new XmlElement(local);
    open.at(-1)?.children.push(child);
    if (open.push(child) > MAX_DEPTH) parser.fail('it nests too deeply.');
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(text).close();
  } catch (error) {
    throw new S3Error('MalformedXML', `The XML you provided was not well-formed: ${messageOf(error)}`);
  }
  return document.required(root);
}
