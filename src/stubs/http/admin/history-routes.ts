import { messageOf, UsageError } from '../../../base/errors.js';
import { compileMatcher } from '../../../behaviour/match/matcher.js';
import { upstreamsById } from '../mocks/mock.js';
import { canonicalName } from '../server/request.js';
import { type EntryView, entryView } from '../sessions/views.js';
import { type AdminCall, type AdminRoutes, chosenSession } from './api.js';

const CLIENT = 'Client';
const STUB = 'Smocker';

function pathFilter(pattern: string | null): (path: string) => boolean {
  try {
    return pattern ? compileMatcher({ matcher: 'ShouldMatch', value: pattern }) : () => true;
  } catch (error) {
    throw new UsageError(`filter: ${messageOf(error)}`);
  }
}

function list(call: AdminCall): EntryView[] {
  const fits = pathFilter(call.query.get('filter'));
  return chosenSession(call)
    .history.entries.map(entryView)
    .filter(({ request }) => fits(request.path));
}

function clear(call: AdminCall): object {
  const session = chosenSession(call);
  session.clearHistory();
  for (const { state } of session.mocks) state.count = 0;
  return { message: 'History cleared successfully' };
}

function requestLine({ method, path, query_params = {} }: EntryView['request']): string {
  const names = Object.keys(query_params).sort();
  const pairs = names.flatMap((name) => query_params[name]?.map((value) => `${name}=${value}`) ?? []);
  return `${method} ${path}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`;
}

const arrow = (type: string, message: string, from: string, to: string, date: string) => ({
  type,
  message,
  from,
  to,
  date,
});

/** The arrows of one exchange in a sequence diagram. */
function arrowsOf({ context, request, response }: EntryView, client: string, upstream: string | undefined) {
  const line = requestLine(request);
  const status = String(response.status);
  const within =
    upstream === undefined
      ? [arrow('processing', 'use response mock', STUB, STUB, response.date)]
      : [
          arrow('request', line, STUB, upstream, request.date),
          arrow('response', status, upstream, STUB, response.date),
        ];
  return [
    arrow('request', line, client, STUB, request.date),
    ...(context.mock_id ? within : []),
    arrow('response', status, STUB, client, response.date),
  ];
}

/** `?src=` and `?dest=` name the headers that say who called, and whom. */
function summary(call: AdminCall): object[] {
  const { mocks, history } = chosenSession(call);
  const hosts = upstreamsById(mocks);
  const arrows = history.entries.map(entryView).flatMap((entry) => {
    const named = (role: string) => entry.request.headers?.[canonicalName(call.query.get(role) ?? '')]?.[0];
    const host = hosts.get(entry.context.mock_id ?? '');
    return arrowsOf(entry, named('src') ?? CLIENT, host && (named('dest') ?? host));
  });
  return arrows.sort((a, b) => Date.parse(a.date) - Date.parse(b.date));
}

export const historyRoutes: AdminRoutes = {
  'GET /history': list,
  'DELETE /history': clear,
  'GET /history/summary': summary,
};
