import { read } from '../reader/reader.js';
import { hasFailed } from '../sessions/history.js';
import type { Session } from '../sessions/session.js';
import { entryView, mocksView, present, sessionView, summaryView } from '../sessions/views.js';
import { type AdminCall, type AdminRoutes, chosenSession, isOn, sessionById } from './api.js';
import { textAt, valueIn } from './body.js';

const unlessEmpty = <Item>(items: Item[]) => (items.length > 0 ? items : undefined);

function verify({ mocks, history }: Session): object {
  const failures = mocks.filter(({ plan, state }) => plan.times > 0 && state.count !== plan.times);
  const unused = mocks.filter(({ state }) => state.count === 0);
  const asExpected = failures.length === 0 && unused.length === 0;
  return {
    mocks: present({
      verified: failures.length === 0,
      all_used: unused.length === 0,
      message: asExpected ? 'All mocks match expectations' : "Some mocks don't match expectations",
      failures: unlessEmpty(mocksView(failures)),
      unused: unlessEmpty(mocksView(unused)),
    }),
    history: present({
      verified: history.failures === 0,
      message: history.failures === 0 ? 'History is clean' : 'There are errors in the history',
      failures: unlessEmpty(history.entries.filter(hasFailed).map(entryView)),
    }),
  };
}

async function rename({ sessions, body }: AdminCall): Promise<object> {
  const given = await valueIn(body);
  const session = sessionById(sessions, textAt(given, 'id'));
  session.name = textAt(given, 'name');
  return summaryView(session);
}

function remove({ sessions, id }: AdminCall): object {
  const session = sessionById(sessions, id);
  sessions.all = sessions.all.filter((other) => other !== session);
  return { message: 'Session deleted successfully' };
}

async function importAll({ sessions, body }: AdminCall): Promise<object[]> {
  await sessions.import(await read('sessions', { ...body, declaredIds: sessions.declaredIds }));
  return sessions.all.map(summaryView);
}

function reset({ sessions, query }: AdminCall): object {
  sessions.reset({ force: isOn(query, 'force') });
  return { message: 'Reset successful' };
}

export const sessionRoutes: AdminRoutes = {
  'GET /sessions': ({ sessions }) => sessions.all.map(sessionView),
  'GET /sessions/summary': ({ sessions }) => sessions.all.map(summaryView),
  'POST /sessions': ({ sessions, query }) => summaryView(sessions.start(query.get('name') ?? '')),
  'PUT /sessions': rename,
  'DELETE /sessions/:id': remove,
  'POST /sessions/verify': (call) => verify(chosenSession(call)),
  'POST /sessions/import': importAll,
  'POST /reset': reset,
};
