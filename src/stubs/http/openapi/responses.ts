import { compileGenerator } from '../../../behaviour/generate/compile.js';
import type { JsonSchemas } from '../../../behaviour/generate/json-schema/load.js';
import type { Located } from '../../../behaviour/generate/json-schema/references.js';
import type { GeneratePlan } from '../../../behaviour/generate/plan.js';
import { readJson, WrittenNumber, writeJson } from '../../../behaviour/query/json.js';
import { orUnreadable, UnreadableBodyError } from '../../../behaviour/query/remember.js';
import { createRandom } from '../../../behaviour/random.js';
import type { Operation } from './load.js';

type Answer = Omit<Operation, 'method' | 'route'>;

const JSON_TYPE = /^[^;]*[/+]json\s*(;|$)|^(\*|application)\/\*/i;
/** The server writes these, or they would claim something of the body that is not so. */
const OWN_HEADERS = /^(content-(type|length|encoding)|transfer-encoding|connection)$/i;

const within = ({ source, root }: Located, ...path: string[]): Located => ({
  source: source.at(...path),
  root,
});

/** The lowest success, else `default`, else the lowest of the rest. */
function chosenStatus(keys: string[]): { key?: string; status: number } {
  const codes = keys.filter((key) => /^[2-5](\d\d|XX)$/i.test(key)).sort();
  const key = codes.find((code) => code.startsWith('2')) ?? (keys.includes('default') ? 'default' : codes[0]);
  return { key, status: key === undefined || key === 'default' ? 200 : Number(key.replace(/XX/i, '00')) };
}

/** The JSON text of the first example of a media type or a header. */
async function exampleOf(owner: Located, { references }: JsonSchemas): Promise<string | undefined> {
  if (owner.source.at('example').type) return owner.source.at('example').json;
  for (const name of owner.source.at('examples').keys) {
    const value = (await references.resolve(within(owner, 'examples', name)))?.source.at('value');
    if (value?.type) return value.json;
  }
  return undefined;
}

async function planOf(owner: Located, schemas: JsonSchemas): Promise<GeneratePlan | undefined> {
  return owner.source.at('schema').type && (await schemas.plan(within(owner, 'schema')))?.plan;
}

/** The example, or else one value of the schema, which is the same on every run. */
async function fixedValueOf(owner: Located, schemas: JsonSchemas): Promise<unknown> {
  const example = await exampleOf(owner, schemas);
  if (example !== undefined) return readJson(example);
  const plan = await planOf(owner, schemas);
  return plan && readJson(compileGenerator(plan, createRandom(0))());
}

const asText = (value: unknown) => (typeof value === 'string' ? value : writeJson(value));

async function headersOf(response: Located, schemas: JsonSchemas): Promise<Record<string, string>> {
  const headers = new Map<string, string>();
  for (const name of response.source.at('headers').keys.filter((key) => !OWN_HEADERS.test(key))) {
    const header = await schemas.references.resolve(within(response, 'headers', name));
    const value = header && (await fixedValueOf(header, schemas));
    if (value === undefined || value === null) continue;
    headers.set(
      name,
      [value]
        .flat()
        .map(asText)
        .join(',')
        .replace(/[^ -~]+/g, ' ')
        .trim(),
    );
  }
  return Object.fromEntries(headers);
}

/** An example of JSON is often written as a string that holds it. */
function unwrapped(json: string): string {
  const value = readJson(json);
  if (typeof value !== 'string' || !/^\s*[{[]/.test(value)) return json;
  return orUnreadable(() => readJson(value)) instanceof UnreadableBodyError ? json : value;
}

async function bodyOf(media: Located, type: string, schemas: JsonSchemas): Promise<Partial<Answer>> {
  if (!JSON_TYPE.test(type)) {
    const value = await fixedValueOf(media, schemas);
    const isScalar = typeof value === 'object' ? value instanceof WrittenNumber : value !== undefined;
    return isScalar ? { body: asText(value) } : {};
  }
  const example = await exampleOf(media, schemas);
  if (example !== undefined) return { body: unwrapped(example) };
  const generate = await planOf(media, schemas);
  return generate ? { generate } : { body: '{}' };
}

function concreteType(type: string): string {
  if (!type.includes('*')) return type;
  if (JSON_TYPE.test(type)) return 'application/json';
  return type.startsWith('text/') ? 'text/plain' : 'application/octet-stream';
}

export async function answerOf(operation: Located, schemas: JsonSchemas): Promise<Answer> {
  const { key, status } = chosenStatus(operation.source.at('responses').keys);
  const response = key && (await schemas.references.resolve(within(operation, 'responses', key)));
  if (!response) return { status, headers: {} };
  const headers = await headersOf(response, schemas);
  const types = response.source.at('content').keys;
  const type = types.find((each) => JSON_TYPE.test(each)) ?? types[0];
  if (type === undefined || status === 204 || status === 304) return { status, headers };
  const media = within(response, 'content', type);
  if (/[^ -~]/.test(type))
    media.source.keyProblem('This cannot be a media type. Write it as application/json is.');
  return {
    status,
    headers: { 'Content-Type': concreteType(type), ...headers },
    ...(await bodyOf(media, type, schemas)),
  };
}
