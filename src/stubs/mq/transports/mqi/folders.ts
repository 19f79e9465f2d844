// The XML folders of an RFH2 header: `mcd` and `jms` for JMS's own fields, and `usr` for properties.
import type { Element } from '@xmldom/xmldom';
import { xmldom } from '../../../../behaviour/query/packages.js';
import { idFromText } from '../../wire/ids.js';
import { emptyRecord, type NumberType, numberTypeOf, type PropertyValue } from '../../wire/message.js';
import { MqError, REASON } from '../../wire/reasons.js';
import type { Message } from '../transport.js';

const DATA_TYPES = { byte: 'i1', short: 'i2', int: 'i4', long: 'i8', float: 'r4', double: 'r8' };
const NUMBER_TYPES = new Map(Object.entries(DATA_TYPES).map(([type, dt]) => [dt, type as NumberType])).set(
  'int',
  'long',
);
const XML_NAME = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

function parse(xml: string): Element | null {
  const { DOMParser, ParseError, onErrorStopParsing } = xmldom();
  // IBM writes xsi:nil without declaring the prefix.
  const xmlns = { xsi: 'http://www.w3.org/2001/XMLSchema-instance' };
  const options = {
    locator: false,
    xmlns,
    onError: onErrorStopParsing,
    normalizeLineEndings: (text: string) => text,
  };
  try {
    return new DOMParser(options).parseFromString(xml, 'text/xml').documentElement;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new MqError(REASON.FORMAT_ERROR, 'A folder of its RFH2 header is not XML.');
  }
}

function propertyIn(element: Element): PropertyValue {
  const [text, dt] = [element.textContent ?? '', element.getAttribute('dt') ?? ''];
  if (element.getAttribute('xsi:nil') === 'true') return null;
  if (dt === 'boolean') return text === '1' || text === 'true';
  if (dt === 'bin.hex') return Buffer.from(text, 'hex');
  if (!NUMBER_TYPES.has(dt)) return text;
  const isHuge = dt.startsWith('i') && /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return isHuge ? BigInt(text) : Number(text);
}

function readField(message: Message, folder: string, element: Element): void {
  const text = element.textContent ?? '';
  const path = `${folder}.${element.tagName}`;
  if (path === 'mcd.Msd') message.rfh2 = true;
  else if (path === 'mcd.Type') message.type = text;
  else if (path === 'jms.Gid') message.groupId = text;
  else if (path === 'jms.Cid' && !text.startsWith('ID:')) {
    const id = idFromText(text);
    message.correlationId = { ...id, hex: message.correlationId?.hex ?? id.hex };
  } else if (folder !== 'mcd' && folder !== 'jms') {
    const name = folder === 'usr' ? element.tagName : path;
    const numberType = NUMBER_TYPES.get(element.getAttribute('dt') ?? '');
    message.properties[name] = propertyIn(element);
    message.numberTypes ??= emptyRecord();
    if (numberType) message.numberTypes[name] = numberType;
  }
}

/** Adds to the message what the folders say. Throws an `MqError`. */
export function readFolders(message: Message, folders: string[]): void {
  for (const folder of folders.filter(Boolean).map(parse)) {
    for (const node of folder?.childNodes ?? []) {
      if (folder && node.nodeType === node.ELEMENT_NODE) readField(message, folder.tagName, node as Element);
    }
  }
}

function element(name: string, text: string | undefined, attribute = ''): string {
  if (text === undefined) return '';
  return `<${name}${attribute}>${text.replace(/[&<>\r]/g, (found) => ENTITIES[found] ?? found)}</${name}>`;
}

function propertyElement(message: Message, name: string, value: PropertyValue): string {
  if (typeof value === 'string') return element(name, value);
  if (value === null) return element(name, '', ' xsi:nil="true"');
  if (typeof value === 'boolean') return element(name, value ? '1' : '0', ' dt="boolean"');
  if (Buffer.isBuffer(value)) return element(name, value.toString('hex'), ' dt="bin.hex"');
  return element(name, String(value), ` dt="${DATA_TYPES[numberTypeOf(message, name)]}"`);
}

/** None for a message that needs no header. */
export function writeFolders(message: Message, isText: boolean): string[] {
  const properties = Object.entries(message.properties)
    .filter(([name]) => XML_NAME.test(name))
    .map(([name, value]) => propertyElement(message, name, value));
  if (properties.length === 0 && message.type === undefined && !message.rfh2) return [];
  const { written } = message.correlationId ?? {};
  const jms = element('Cid', written?.type === 'string' ? written.value : undefined);
  return [
    `<mcd>${element('Msd', isText ? 'jms_text' : 'jms_bytes')}${element('Type', message.type)}</mcd>`,
    ...(jms ? [`<jms>${jms}</jms>`] : []),
    ...(properties.length > 0 ? [`<usr>${properties.join('')}</usr>`] : []),
  ];
}
