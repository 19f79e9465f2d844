// The history as a person reads it: bodies as the text that they were, and cut short.
import { formatDuration } from '../../../base/units.js';
import { readJson, writeJson } from '../../../behaviour/query/json.js';
import type { Call, Failure, Payload } from '../console-view.js';
import { heldBody } from '../server/reply.js';
import { headersByName, Request, type Values } from '../server/request.js';
import { type Entry, type Exchange, isFailure } from './history.js';
import { bodyText, bodyValue, present } from './views.js';

const SHOWN_BYTES = 16 * 1024;

/** What an imported entry may hold. Only its status was checked. */
interface ImportedView {
  context?: { mock_id?: string; delay?: string; fault?: string };
  request?: Partial<Record<'method' | 'path' | 'origin' | 'date' | 'body_string', string>> &
    Partial<Record<'headers' | 'query_params', Values>>;
  response: { status: number; date?: string; headers?: Values; body?: unknown };
}

const ids = new WeakMap<Entry, number>();
let lastId = 0;

function idOf(entry: Entry): number {
  const id = ids.get(entry) ?? ++lastId;
  ids.set(entry, id);
  return id;
}

function payloadOf(headers: Values, body: string | Buffer, bytes = Buffer.byteLength(body)): Payload {
  const start = typeof body === 'string' ? Buffer.from(body.slice(0, SHOWN_BYTES)) : body;
  const shownBytes = Math.min(start.length, SHOWN_BYTES);
  return { headers, body: start.toString('utf8', 0, shownBytes), bytes, truncated: shownBytes < bytes };
}

/** A mock may give such a status too, with a body of its own. */
function failureIn(body: unknown): Failure | undefined {
  const { message, differences, nearest, hint } = Object(body);
  if (typeof message !== 'string') return undefined;
  const lines = Array.isArray(differences) ? differences.map(String) : [];
  return present({ message, differences: lines, nearestId: nearest?.[0]?.state?.id, hint });
}

function served({ request: raw, reply, mockId, delayMs, arrivedAt, repliedAt }: Exchange): Omit<Call, 'id'> {
  const request = Request.from(raw, 0);
  const { status, headers } = reply.head;
  return {
    ...{ arrivedAt, repliedAt, status, mockId },
    client: request.origin,
    method: request.method,
    target: request.target,
    delay: delayMs > 0 ? formatDuration(delayMs) : undefined,
    fault: reply.breaks,
    request: payloadOf(request.headers, request.body),
    response: payloadOf(headersByName(headers), heldBody(reply), reply.size),
    failure: isFailure(status) ? failureIn(bodyValue(bodyText(reply))) : undefined,
  };
}

function imported(json: string): Omit<Call, 'id'> {
  const { context, request = {}, response } = readJson(json) as ImportedView;
  const pairs = Object.entries(request.query_params ?? {}).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  const { body = '', status } = response;
  return {
    arrivedAt: Date.parse(request.date ?? '') || 0,
    repliedAt: Date.parse(response.date ?? '') || 0,
    client: request.origin ?? '',
    method: request.method ?? '',
    target: `${request.path ?? ''}${pairs.length > 0 ? '?' : ''}${new URLSearchParams(pairs)}`,
    status,
    mockId: context?.mock_id,
    delay: context?.delay,
    fault: context?.fault,
    request: payloadOf(request.headers ?? {}, String(request.body_string ?? '')),
    response: payloadOf(response.headers ?? {}, typeof body === 'string' ? body : writeJson(body)),
    failure: isFailure(status) ? failureIn(body) : undefined,
  };
}

export function callOf(entry: Entry): Call {
  return { id: idOf(entry), ...('json' in entry ? imported(entry.json) : served(entry)) };
}

/** `GET /people?page=2 200`, at little cost, since a search reads every entry. */
export function headlineOf(entry: Entry): string {
  if (!('json' in entry)) return `${entry.request.method} ${entry.request.target} ${entry.reply.head.status}`;
  const { method, target, status } = imported(entry.json);
  return `${method} ${target} ${status}`;
}
