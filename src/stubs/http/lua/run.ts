import { readJson } from '../../../behaviour/query/json.js';
import { LUA_TIMEOUT_MS } from '../limits.js';
import { ThreadPool } from '../threads/pool.js';

export interface LuaJob {
  script: string;
  /** The `request` global, as a Lua expression. If it is empty, the script is only compiled. */
  request: string;
  /** For `math.random`. */
  seed: number;
}

// A hook inside Lua could not stop a runaway pattern, and `pcall` could catch it. Ending the thread always works.
const pool = new ThreadPool<LuaJob>({
  entry: 'http-lua.entry',
  threads: 4,
  timeoutMs: LUA_TIMEOUT_MS,
  subject: 'The Lua script',
});

/** Throws a `UsageError` for a script that is not Lua. */
export async function checkLua(script: string): Promise<void> {
  await pool.run({ script, request: '', seed: 0 }, script);
}

/** Gives what the script returns. */
export async function runLua(job: LuaJob): Promise<unknown> {
  return readJson(String(await pool.run(job, job.script)));
}
