import { UsageError } from '../../../base/errors.js';
import { MAX_MOCKS } from '../limits.js';
import { type Mock, newState, withState } from '../mocks/mock.js';
import { read } from '../reader/reader.js';
import type { Session } from '../sessions/session.js';
import { mocksView, mockView, summaryView } from '../sessions/views.js';
import { type AdminCall, AdminError, type AdminRoutes, chosenSession, isOn } from './api.js';
import { valueIn } from './body.js';

function mockById(session: Session, id: string): Mock {
  const mock = session.mocks.find(({ state }) => state.id === id);
  if (!mock) throw new AdminError(404, 'mock not found');
  return mock;
}

/** Smocker's rule, which keeps every entry of the history true to the mock that it names. */
function editableSession(call: AdminCall): Session {
  const session = chosenSession(call);
  if (session.history.total === 0 || isOn(call.query, 'force')) return session;
  throw new AdminError(
    409,
    'A mock cannot change once its session has received calls. Clear the history first.',
  );
}

function list(call: AdminCall): object[] {
  const session = chosenSession(call);
  const id = call.query.get('id');
  return mocksView(id ? [mockById(session, id)] : session.mocks);
}

/** All that can fail comes first, so that a bad batch changes nothing. */
async function add({ sessions, query, body }: AdminCall): Promise<object> {
  const plans = await read('mocks', body);
  const name = query.get('session') || query.get('newSession');
  const afresh = name || isOn(query, 'reset');
  const staying = sessions.all.at(-1)?.mocks.filter(({ state }) => !afresh || state.locked) ?? [];
  if (staying.length + plans.length > MAX_MOCKS) {
    throw new UsageError(
      `A session holds at most ${MAX_MOCKS.toLocaleString('en-US')} mocks. Start a new one.`,
    );
  }
  const compiled = await sessions.compile(plans);
  if (isOn(query, 'reset')) sessions.reset({ force: false });
  const session = name ? sessions.start(name) : sessions.current;
  for (const mock of compiled) session.add(withState(mock, newState()));
  return { message: 'Mocks registered successfully', session: summaryView(session) };
}

async function replace(call: AdminCall): Promise<object> {
  const [compiled, ...others] = await call.sessions.compile(await read('mocks', call.body));
  if (!compiled || others.length > 0) throw new UsageError('expected exactly one mock to update');
  const session = editableSession(call);
  const old = mockById(session, call.id);
  const mock = withState(compiled, old.state);
  session.mocks = session.mocks.map((other) => (other === old ? mock : other));
  return mockView(mock);
}

function remove(call: AdminCall): object {
  const session = editableSession(call);
  const mock = mockById(session, call.id);
  session.mocks = session.mocks.filter((other) => other !== mock);
  return { message: 'Mock deleted successfully' };
}

async function setLocks({ sessions, body }: AdminCall, locked: boolean): Promise<object[]> {
  const ids = (await valueIn(body)) ?? [];
  if (!Array.isArray(ids)) throw new UsageError('The body must be a list of mock ids.');
  const byId = new Map(sessions.current.mocks.map((mock) => [mock.state.id, mock]));
  const mocks = ids.flatMap((id) => byId.get(String(id)) ?? []);
  for (const { state } of mocks) state.locked = locked;
  return mocks.map(mockView);
}

export const mockRoutes: AdminRoutes = {
  'GET /mocks': list,
  'POST /mocks': add,
  'POST /mocks/lock': (call) => setLocks(call, true),
  'POST /mocks/unlock': (call) => setLocks(call, false),
  'PUT /mocks/:id': replace,
  'DELETE /mocks/:id': remove,
};
