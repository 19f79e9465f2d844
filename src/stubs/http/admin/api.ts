import type { Recorder } from '../proxy/recorder.js';
import type { Document } from '../reader/yaml.js';
import type { Session } from '../sessions/session.js';
import type { Sessions } from '../sessions/sessions.js';

export class AdminError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface AdminCall {
  sessions: Sessions;
  recorder: Recorder;
  query: URLSearchParams;
  /** What stands for `:id` in the route. */
  id: string;
  /** YAML or JSON. */
  body: Document;
}

/** By method and path. A route gives the value to send, or throws an `AdminError` or a `UsageError`. */
export type AdminRoutes = Record<string, (call: AdminCall) => unknown>;

export function sessionById(sessions: Sessions, id: string): Session {
  const session = sessions.byId(id);
  if (!session) throw new AdminError(404, 'session not found');
  return session;
}

/** The one that `?session=` names, or the newest. */
export function chosenSession({ sessions, query }: AdminCall): Session {
  const id = query.get('session');
  return id ? sessionById(sessions, id) : sessions.current;
}

/** As Go reads a boolean. */
export const isOn = (query: URLSearchParams, name: string) => /^(?:1|t|true)$/i.test(query.get(name) ?? '');
