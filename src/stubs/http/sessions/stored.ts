// Sessions on disk. Mocks and entries are in the admin API's form, which never changes, and are kept as text,
// so that their numbers stay as written.
import { writeJson } from '../../../behaviour/query/json.js';
import type { MockState, SessionPlan } from '../config.js';
import { isDeclared } from '../mocks/mock.js';
import { read } from '../reader/reader.js';
import type { Session } from './session.js';
import { entryView } from './views.js';

export interface StoredSession extends Omit<SessionPlan, 'mocks'> {
  /** The manifest's have no definition. */
  mocks: { state: MockState; definition?: string }[];
}

export function storedSession({ id, name, date, mocks, history }: Session): StoredSession {
  return {
    id,
    name,
    date,
    mocks: mocks.map(({ state, plan }) => ({
      state,
      definition: isDeclared(state.id) ? undefined : plan.definition,
    })),
    history: history.entries.map((entry) => ('json' in entry ? entry.json : writeJson(entryView(entry)))),
  };
}

export async function restoredSession(stored: StoredSession): Promise<SessionPlan> {
  const mocks: SessionPlan['mocks'] = [];
  for (const { state, definition } of stored.mocks) {
    const [plan] = definition
      ? await read('mocks', { text: definition, origin: `stored mock ${state.id}` })
      : [];
    mocks.push({ state, plan });
  }
  return { ...stored, mocks };
}
