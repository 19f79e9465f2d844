// docmock's variables, as the keys of an `http` stub.
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { UsageError } from '../../../base/errors.js';
import { decodeText } from '../../../base/text.js';
import { blamingFile, parseDocument, readDocument } from '../../../manifest/document.js';
import { throwIfAny } from '../../../manifest/problems.js';
import { Source } from '../../../manifest/source.js';
import { childOf, type Node, withValue } from '../../../manifest/tree.js';
import type { HttpConfig } from '../config.js';
import { keys } from '../keys-schema.js';
import { loadConfig } from '../load/stub.js';

const DEFAULT_SCHEMA = '/data/schema.json';
const DEFAULT_EXAMPLE = '/data/object.json';

const from = (origin: string) => ({ origin, folder: process.cwd() });

/** A value whose problems are blamed on `variable`, with no line to point at. */
const text = (variable: string, value: string): Node => ({ type: 'scalar', value, position: from(variable) });

function objectIn(json: string, variable: string): Node {
  const node = parseDocument(json, from(variable));
  if (node.type !== 'scalar') return node;
  throw new UsageError(`${variable} must hold a JSON object, such as {"name": "Ada"}.`);
}

const fileAt = (path: string) => blamingFile(path, readDocument);

async function modelOf({
  JSON: json,
  BJSON,
  SCHEMA,
}: NodeJS.ProcessEnv): Promise<['example' | 'schema', Node]> {
  if (json) return ['example', objectIn(json, 'JSON')];
  if (BJSON) return ['example', objectIn(decodeText(Buffer.from(BJSON, 'base64')), 'BJSON')];
  if (SCHEMA)
    return ['schema', SCHEMA.trim().startsWith('{') ? objectIn(SCHEMA, 'SCHEMA') : await fileAt(SCHEMA)];
  if (existsSync(DEFAULT_SCHEMA)) return ['schema', await fileAt(DEFAULT_SCHEMA)];
  if (existsSync(DEFAULT_EXAMPLE)) return ['example', await fileAt(DEFAULT_EXAMPLE)];
  throw new UsageError(
    `There is nothing to generate from. Set JSON, BJSON or SCHEMA, or mount ${DEFAULT_SCHEMA}.`,
  );
}

function mocksAround(endpoint: string): object[] {
  const method = { matcher: 'ShouldMatch', value: '^(GET|HEAD)$' };
  const path = encodeURI(endpoint.startsWith('/') ? endpoint : `/${endpoint}`).replaceAll('%25', '%');
  return [
    { request: { method: { ...method, matcher: 'ShouldNotMatch' } }, response: { status: 404 } },
    {
      request: { path: { matcher: 'ShouldNotEqual', value: '/_status/healthz' } },
      response: { status: 404 },
    },
    { request: { path }, response: { status: 405, headers: { Allow: 'GET, HEAD' } } },
    { request: { method, path: '/' }, response: { body: 'docmock v0.1' } },
    { request: { method, path }, response: { generate: {} } },
  ];
}

export async function configFromVariables(env: NodeJS.ProcessEnv): Promise<HttpConfig> {
  const [form, model] = await modelOf(env);
  const named = form === 'schema' ? childOf(model, 'endpoint') : undefined;
  const mocks = mocksAround(env.ENDPOINT || (named?.type === 'scalar' ? String(named.value) : '/test'));
  const fixed = { mocks, history: { entries: 0 }, debug: /^(?:true|1|yes|on)$/i.test(env.DEBUG ?? '') };
  const generate = ['mocks', mocks.length - 1, 'response', 'generate'];
  const urls = (env.DEPENDENCIES ?? '').split(',').filter((url) => url.trim());
  const items = urls.map((url) => text('DEPENDENCIES', url.trim()));

  let tree = withValue(parseDocument(JSON.stringify(fixed), from('docmock')), [...generate, form], model);
  tree = withValue(tree, ['dependencies'], { type: 'list', items, position: from('DEPENDENCIES') });
  if (env.MAX) tree = withValue(tree, [...generate, 'max'], text('MAX', env.MAX));

  const source = Source.of(tree);
  const declared = source.parse(z.object(keys));
  const config = declared && (await loadConfig(declared, source));
  // The keys are ours, and would mean nothing to someone who set variables.
  throwIfAny(source.findings.problems.map((problem) => ({ ...problem, path: [] })));
  return config as HttpConfig;
}
