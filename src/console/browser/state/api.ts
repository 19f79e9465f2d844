import { currentToken, setToken } from './token.js';

export type Query = Record<string, string | number | boolean | undefined>;

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const stubPath = (stub: string, path: string, query?: Query) =>
  withQuery(`/api/stubs/${stub}${path}`, query);

async function send(path: string, init: RequestInit): Promise<Response> {
  try {
    return await fetch(path, init);
  } catch (cause) {
    throw new Error('The console does not answer. Is "stubctl ui" still running?', { cause });
  }
}

/** The answer as it came, for JSON whose numbers must stay as they are written. */
export async function askText(path: string, init: RequestInit = {}, token = currentToken()): Promise<string> {
  const response = await send(path, { ...init, headers: { authorization: `Bearer ${token}` } });
  if (response.ok) return response.text();
  if (response.status === 401 && token === currentToken()) setToken(null);
  // The admin API says "message", as Smocker's does.
  const { error, message }: { error?: string; message?: string } = await response.json();
  throw new Error(error ?? message);
}

export async function ask<Answer>(path: string, init?: RequestInit): Promise<Answer> {
  return JSON.parse(await askText(path, init));
}
