// Mocks as someone would write them in a manifest.
import { type Document, isMap, isScalar, isSeq, parseDocument, stringify, visit, type YAMLMap } from 'yaml';
import type { Call } from '../../../stubs/http/console-view.js';

const NANOSECONDS_PER_MS = 1e6;
const STYLE = { lineWidth: 0 };

export const NEW_MOCK = stringify([
  { request: { method: 'GET', path: '/hello' }, response: { status: 200, json: { message: 'Hello' } } },
]);

const isMatcher = (node: unknown, matcher: string): node is YAMLMap =>
  isMap(node) && node.items.length === 2 && node.get('matcher') === matcher;

/** The admin API spells every value as a list, and every text as a matcher. */
function shortened(node: unknown): unknown {
  if (isSeq(node)) return node.items.length === 1 ? shortened(node.items[0]) : node;
  return isMatcher(node, 'ShouldEqual') ? node.get('value', true) : node;
}

function shortenEach(map: unknown): void {
  if (isMap(map)) for (const pair of map.items) pair.value = shortened(pair.value);
}

function tidyRequest(request: YAMLMap): void {
  for (const key of ['method', 'path', 'body']) {
    const node: unknown = request.get(key, true);
    if (key !== 'body' && isMatcher(node, 'ShouldMatch') && node.get('value') === '.*') request.delete(key);
    else if (isMap(node)) request.set(key, shortened(node));
  }
  shortenEach(request.get('query_params'));
  shortenEach(request.get('headers'));
}

/** The admin API gives a delay in nanoseconds. */
function tidyAnswer(answer: YAMLMap, document: Document): void {
  shortenEach(answer.get('headers'));
  const delay = answer.get('delay');
  if (!isMap(delay)) return;
  const [min = 0n, max = 0n] = [delay.get('min'), delay.get('max')];
  if (delay.has('median') || typeof min !== 'bigint' || typeof max !== 'bigint') return;
  const ms = (nanoseconds: bigint) =>
    `${(Number(nanoseconds) / NANOSECONDS_PER_MS).toFixed(6).replace(/\.?0+$/, '')}ms`;
  if (max === 0n) answer.delete('delay');
  else answer.set('delay', min === max ? ms(min) : document.createNode({ min: ms(min), max: ms(max) }));
}

/** From the answer to `GET /mocks?id=`. It is read as YAML, so that numbers stay as they are written. */
export function mockText(json: string): string {
  const document = parseDocument(json, { intAsBigInt: true, uniqueKeys: false });
  const mock = document.getIn([0]);
  if (!isMap(mock)) throw new Error('This mock is gone.');
  mock.delete('state');
  for (const { key, value } of [...mock.items]) {
    if (!isScalar(key) || !isMap(value)) continue;
    if (key.value === 'request') tidyRequest(value);
    if (key.value === 'response' || key.value === 'proxy') tidyAnswer(value, document);
    if (key.value === 'context' && value.items.length === 0) mock.delete(key);
  }
  visit(document, {
    Collection(_key, node) {
      node.flow = false;
    },
    Scalar(_key, node) {
      node.type = undefined;
    },
  });
  return document.toString(STYLE);
}

/** These describe one transfer, not the answer. */
const PASSING_HEADERS = /^(?:date|content-length|transfer-encoding|connection|keep-alive|via)$/i;

const oneOrAll = (values: string[]) => (values.length === 1 ? values[0] : values);

const unlessEmpty = (entries: unknown[][]) => (entries.length > 0 ? Object.fromEntries(entries) : undefined);

/** Bytes that are not UTF-8 have lost their value on the way here. */
const isWhole = ({ body, truncated }: Call['request']) => !truncated && !body.includes('\ufffd');

function responseLike({ failure, status, response }: Call): object {
  if (failure) return { status: 200, json: {} };
  const whole = isWhole(response);
  const headers = Object.entries(response.headers)
    .filter(([name]) => !PASSING_HEADERS.test(name) && (whole || name !== 'Content-Encoding'))
    .map(([name, values]) => [name, oneOrAll(values)]);
  return { status, headers: unlessEmpty(headers), body: (whole && response.body) || undefined };
}

/** A mock that matches this call. The request's headers are left out, since they change, and hold secrets. */
export function draftFrom(call: Call): string {
  const [path, ...rest] = call.target.split('?');
  const query = new URLSearchParams(`?${rest.join('?')}`);
  const request = {
    method: call.method,
    path,
    query_params: unlessEmpty([...new Set(query.keys())].map((name) => [name, oneOrAll(query.getAll(name))])),
    body: (isWhole(call.request) && call.request.body) || undefined,
  };
  return stringify([{ request, response: responseLike(call) }], STYLE);
}
