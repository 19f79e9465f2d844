// The `ibm-mq-usr` header: `name;value;type`, several joined by commas, with a string's value in quotes.
import { parseNumber } from '../../../base/units.js';
import { emptyRecord, type MqMessage, type NumberType, numberTypeOf, type PropertyValue } from './message.js';

/** A header or a query parameter that the REST API does not allow. */
export class RestFormatError extends Error {}

const ENTRY = /([^;,"]+);(?:\s*"((?:[^"\\]|\\.)*)"\s*|([^;,"]*))(?:;([^;,]*))?(?:,|$)/y;
const NAME = /^[^\s;,"\p{Cc}]+$/u;
const INTEGER_BITS = new Map(Object.entries({ byte: 8, short: 16, int: 32, long: 64 }));

function readValue(text: string, type: string): PropertyValue | undefined {
  if (type === 'string') return text;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  if (type === 'float' || type === 'double') return parseNumber(text);
  const bits = INTEGER_BITS.get(type);
  if (bits === undefined || !/^[+-]?\d{1,19}$/.test(text)) return undefined;
  const value = BigInt(text);
  if (BigInt.asIntN(bits, value) !== value) return undefined;
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function readUserProperties(header: string): Pick<MqMessage, 'properties' | 'numberTypes'> {
  const properties = emptyRecord<PropertyValue>();
  const numberTypes = emptyRecord<NumberType>();
  for (let at = 0; at < header.length; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at;
    const [, spacedName = '', quoted, bare = '', spelled = 'string'] = ENTRY.exec(header) ?? [];
    const name = spacedName.trim();
    const type = spelled.trim().toLowerCase().replace('integer', 'int');
    const value = readValue(quoted?.replace(/\\(.)/g, '$1') ?? bare.trim(), type);
    if (!NAME.test(name) || value === undefined) {
      throw new RestFormatError(
        `Cannot read "${header.slice(at, at + 60).trim()}" in ibm-mq-usr. Write name;value;type, where the type ` +
          'is string, boolean, byte, short, integer, long, float or double, and the value fits it.',
      );
    }
    properties[name] = value;
    if (type !== 'string' && type !== 'boolean') numberTypes[name] = type as NumberType;
  }
  return { properties, numberTypes };
}

function writeValue(message: MqMessage, name: string, value: NonNullable<PropertyValue>): string {
  if (typeof value === 'boolean') return `${value};boolean`;
  if (typeof value === 'bigint' || Number.isFinite(value))
    return `${value};${numberTypeOf(message, name).replace('int', 'integer')}`;
  const text = Buffer.isBuffer(value) ? value.toString('hex') : String(value);
  return `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}";string`;
}

/** A header cannot hold a null or a name with a separator in it: those are left out. Bytes go as hex. */
export function writeUserProperties(message: MqMessage): string {
  return Object.entries(message.properties)
    .flatMap(([name, value]) =>
      value !== null && NAME.test(name) ? [`${name};${writeValue(message, name, value)}`] : [],
    )
    .join(',');
}
