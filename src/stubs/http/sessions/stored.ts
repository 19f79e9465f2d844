// Sessions on disk. Mocks and entries are in the admin API's form, which never changes, and are kept as text,
// so that their numbers stay as written.
import { writeJson } from '../../../behaviour/query/json.js';
import type { MockState, SessionPlan } from '../config.js';
import { isDeclared } from '../mocks/mock.js';
import { read } from '../reader/reader.js';
import type { Entry } from './history.js';
import type { Session } from './session.js';
import { entryView } from './views.js';

export interface StoredSession extends Omit<SessionPlan, 'mocks'> {
  /** The manifest's have no definition. */
  mocks: { state: MockState; definition?: string }[];
}

const PIECE_LENGTH = 32 * 1024;

/** An entry never changes, and is stored again with every change to its session. */
const texts = new WeakMap<Entry, string>();

function textOf(entry: Entry): string {
  if ('json' in entry) return entry.json;
  const text = texts.get(entry) ?? writeJson(entryView(entry));
  texts.set(entry, text);
  return text;
}

/** As a JSON list. Whole, it would be megabytes of garbage at each save, and the heap would swell with them. */
export function* piecesOf(sessions: StoredSession[]): Generator<string> {
  let piece = '[';
  for (const [index, { history, ...rest }] of sessions.entries()) {
    piece += `${index > 0 ? ',' : ''}${JSON.stringify(rest).slice(0, -1)},"history":[`;
    for (const [place, entry] of history.entries()) {
      piece += `${place > 0 ? ',' : ''}${JSON.stringify(entry)}`;
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = '';
    }
    piece += ']}';
  }
  yield `${piece}]`;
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
    history: history.entries.map(textOf),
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
