import { WrittenNumber } from '../../../behaviour/query/json.js';

const escaped = (character: string) => `\\${String(character.charCodeAt(0)).padStart(3, '0')}`;

/** Parsed JSON as a Lua expression. Unlike the library's own conversion, this keeps 64-bit integers and NUL. */
export function luaLiteral(value: unknown): string {
  if (typeof value === 'string') return `"${value.replace(/["\\\0\r\n]/g, escaped)}"`;
  if (value === null || value === undefined) return 'nil';
  if (typeof value !== 'object' || value instanceof WrittenNumber) return String(value);
  if (Array.isArray(value)) return `{${value.map(luaLiteral).join(',')}}`;
  const members = Object.entries(value).map(([key, member]) => `[${luaLiteral(key)}]=${luaLiteral(member)}`);
  return `{${members.join(',')}}`;
}
