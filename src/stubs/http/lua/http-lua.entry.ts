// A thread that runs Lua scripts, in WebAssembly.
import { fileURLToPath } from 'node:url';
import wasm from 'wasmoon/dist/glue.wasm';
import { UsageError } from '../../../base/errors.js';
import { LUA_MEMORY_BYTES } from '../limits.js';
import { serveJobs } from '../threads/serve.js';
import type { LuaJob } from './run.js';
import { SANDBOX } from './sandbox.js';

// As it loads, wasmoon reads this CommonJS name, even when it is told where its WebAssembly is.
Object.assign(globalThis, { __filename: fileURLToPath(import.meta.url) });
const { default: wasmoon } = await import('wasmoon');

const factory = new wasmoon.LuaFactory(fileURLToPath(new URL(wasm, import.meta.url)));
const engine = await factory.createEngine({ enableProxy: false, traceAllocations: true });
const { global } = engine;
global.setMemoryMax(LUA_MEMORY_BYTES);
engine.doStringSync(SANDBOX);

serveJobs(({ script, request, seed }: LuaJob) => {
  const [ok, result] = global.call('run', script, request, seed);
  global.setTop(0);
  if (!ok) throw new UsageError(result);
  return result;
});
