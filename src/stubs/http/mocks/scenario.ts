import { createHash } from 'node:crypto';
import { compileSelection } from '../../../behaviour/match/selection.js';
import { orUnreadable, UnreadableBodyError } from '../../../behaviour/query/remember.js';
import type { ScenarioPlan } from '../config.js';
import { MAX_SCENARIO_KEYS } from '../limits.js';
import { canonicalName, type Request } from '../server/request.js';
import type { Params } from './conditions.js';

const FIRST_STATE = 'start';

const LONGEST_KEY = 100;

type KeyReader = (request: Request) => string | undefined;

function cookieReader(name: string): KeyReader {
  return (request) =>
    request.headers.Cookie?.flatMap((line) => line.split(';'))
      .map((cookie) => cookie.trim())
      .find((cookie) => cookie.startsWith(`${name}=`))
      ?.slice(name.length + 1);
}

function bodyReader(selector: string): KeyReader {
  const select = compileSelection({ selector });
  return (request) => {
    const found = orUnreadable(() => select(request.text, request.header('Content-Type')));
    return found instanceof UnreadableBodyError ? undefined : found[0];
  };
}

/** Gives the key whose state a request sees. Requests that have none share the empty key. */
export function compileKey(key: ScenarioPlan['key'], params: (request: Request) => Params) {
  if (!key) return () => '';
  const header = canonicalName(key.name);
  const readers: Record<typeof key.from, KeyReader> = {
    header: (request) => request.header(header),
    param: (request) => params(request)[key.name],
    query: (request) => request.query[key.name]?.[0],
    cookie: cookieReader(key.name),
    body: bodyReader(key.name),
  };
  const read = readers[key.from];
  return (request: Request) => read(request) ?? '';
}

const shortened = (key: string) =>
  key.length > LONGEST_KEY ? `sha256:${createHash('sha256').update(key).digest('base64url')}` : key;

/** By scenario, then by key. */
export type ScenarioStates = Record<string, Record<string, string>>;

/** A session's states. Each scenario keeps two generations of keys, and forgets the older when the newer is full. */
export class Scenarios {
  private readonly byName = new Map<string, { newer: Map<string, string>; older: Map<string, string> }>();

  get(name: string, key: string): string {
    const states = this.byName.get(name);
    const short = shortened(key);
    return states?.newer.get(short) ?? states?.older.get(short) ?? FIRST_STATE;
  }

  set(name: string, key: string, state: string): void {
    let states = this.byName.get(name);
    if (!states || states.newer.size >= MAX_SCENARIO_KEYS) {
      states = { newer: new Map(), older: states?.newer ?? new Map() };
      this.byName.set(name, states);
    }
    // A copy, since a slice would keep the whole request alive.
    const short = Buffer.from(shortened(key)).toString();
    states.older.delete(short);
    if (state === FIRST_STATE) states.newer.delete(short);
    else states.newer.set(short, state);
  }

  clear(name?: string): void {
    if (name === undefined) this.byName.clear();
    else this.byName.delete(name);
  }

  get all(): ScenarioStates {
    const entries = [...this.byName].map(([name, { newer, older }]) => [
      name,
      Object.fromEntries([...older, ...newer]),
    ]);
    return Object.fromEntries(entries);
  }

  restore(all: ScenarioStates): void {
    for (const [name, states] of Object.entries(all)) {
      for (const [key, state] of Object.entries(states)) this.set(name, key, state);
    }
  }
}
