import { shellQuote } from '../base/quote.js';
import { variableName } from '../manifest/names.js';

export type Variables = Record<string, string>;

/** `variablesOf('mq', { amqpUrl })` is `{ STUB_MQ_AMQP_URL }`. */
export function variablesOf(stub: string, fields: Record<string, string>): Variables {
  return Object.fromEntries(
    Object.entries(fields).map(([field, value]) => [variableName(stub, field), value]),
  );
}

/** Bare where it can be, because `docker run --env-file` keeps quotes as part of the value. */
function dotenvValue(value: string): string {
  if (/^[^\s#'"`$\\]*$/.test(value)) return value;
  // The format has no escapes for quotes, so it takes one that the value lacks.
  const quote = ["'", '"', '`'].find((mark) => !value.includes(mark)) ?? "'";
  return quote + value + quote;
}

/** Java reads a properties file as Latin-1. */
function propertyValue(value: string): string {
  const escaped = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return value.replace(/^ |[^ -[\]-~]/g, escaped);
}

/** PowerShell ends a string at a typographic quote too. */
function powershellValue(value: string): string {
  return `'${value.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

function lines(line: (name: string, value: string) => string) {
  return (variables: Variables) =>
    Object.entries(variables)
      .map(([name, value]) => `${line(name, value)}\n`)
      .join('');
}

export const FORMATS = {
  shell: lines((name, value) => `export ${name}=${shellQuote(value)}`),
  dotenv: lines((name, value) => `${name}=${dotenvValue(value)}`),
  json: (variables: Variables) => `${JSON.stringify(variables, null, 2)}\n`,
  jmeter: lines((name, value) => `${name}=${propertyValue(value)}`),
  powershell: lines((name, value) => `$env:${name} = ${powershellValue(value)}`),
};

export type Format = keyof typeof FORMATS;
