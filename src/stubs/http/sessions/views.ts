// Mocks, requests, history and sessions in the form that Smocker's admin API gives them.
import { formatDuration } from '../../../base/units.js';
import { readJson } from '../../../behaviour/query/json.js';
import { orUnreadable, UnreadableBodyError } from '../../../behaviour/query/remember.js';
import type { Mock } from '../mocks/mock.js';
import { heldBody, type Reply } from '../server/reply.js';
import { headersByName, Request, type Values } from '../server/request.js';
import type { Entry, Exchange } from './history.js';
import type { Session } from './session.js';

export interface EntryView {
  context: { mock_id?: string; mock_type?: string; delay?: string };
  request: { path: string; method: string; date: string; query_params?: Values; headers?: Values };
  response: { status: number; date: string };
}

/** Deeper JSON is shown as text, so that the history can always be written, and imported again. */
const DEEPEST_JSON = 80;

function isShallow(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depth < DEEPEST_JSON && Object.values(value).every((member) => isShallow(member, depth + 1));
}

/** A JSON object or array as its value, and any other body as text. */
export function bodyValue(text: string): unknown {
  if (!/^\s*[{[]/.test(text)) return text;
  const value = orUnreadable(() => readJson(text));
  return value instanceof UnreadableBodyError || !isShallow(value) ? text : value;
}

/** Leaves out the members that Smocker omits when they are empty. */
export function present<View extends object>(view: View): View {
  return Object.fromEntries(Object.entries(view).filter(([, value]) => value !== undefined)) as View;
}

const unlessEmpty = (values: Values) => (Object.keys(values).length > 0 ? values : undefined);

export function requestView(request: Request, arrivedAt = performance.timeOrigin + request.arrivedAt) {
  return present({
    path: request.path,
    method: request.method,
    origin: request.origin,
    body_string: request.text,
    body: bodyValue(request.text),
    query_params: unlessEmpty(request.query),
    headers: unlessEmpty(request.headers),
    date: new Date(arrivedAt).toISOString(),
  });
}

export const bodyText = (reply: Reply) => heldBody(reply).toString();

function exchangeView(exchange: Exchange): EntryView {
  const { request, reply, delayMs } = exchange;
  return {
    context: present({
      mock_id: exchange.mockId,
      mock_type: exchange.mockType,
      delay: delayMs > 0 ? formatDuration(delayMs) : undefined,
      fault: reply.breaks,
      truncated: exchange.truncated,
    }),
    request: requestView(Request.from(request, 0), exchange.arrivedAt),
    response: present({
      status: reply.head.status,
      body: bodyValue(bodyText(reply)),
      headers: unlessEmpty(headersByName(reply.head.headers)),
      date: new Date(exchange.repliedAt).toISOString(),
    }),
  };
}

export function entryView(entry: Entry): EntryView {
  return 'json' in entry ? (readJson(entry.json) as EntryView) : exchangeView(entry);
}

export function mockView({ plan, state }: Mock): object {
  const { id, count, locked, date } = state;
  return {
    ...(readJson(plan.definition) as object),
    state: { id, times_count: count, locked, creation_date: date },
  };
}

/** Newest first. */
export const mocksView = (mocks: readonly Mock[]) => mocks.map(mockView).reverse();

export const summaryView = ({ id, name, date }: Session) => ({ id, name, date });

export function sessionView(session: Session): object {
  const history = session.history.entries.map(entryView);
  return { ...summaryView(session), history, mocks: mocksView(session.mocks) };
}
