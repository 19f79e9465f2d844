// A thread that runs Lua scripts, in WebAssembly.
import { fileURLToPath } from 'node:url';
import { LuaFactory } from 'wasmoon';
import wasm from 'wasmoon/dist/glue.wasm';
import { messageOf } from '../../../base/errors.js';
import { LUA_MEMORY_BYTES } from '../limits.js';
import { serveJobs } from '../threads/serve.js';
import type { LuaJob } from './run.js';
import { SANDBOX } from './sandbox.js';

// wasmoon looks for this CommonJS name even when it is told where its WebAssembly is.
Object.assign(globalThis, { __filename: fileURLToPath(import.meta.url) });

const factory = new LuaFactory(fileURLToPath(new URL(wasm, import.meta.url)));
const engine = await factory.createEngine({ enableProxy: false, traceAllocations: true });
const { global } = engine;
global.setMemoryMax(LUA_MEMORY_BYTES);
engine.doStringSync(SANDBOX);

serveJobs(({ script, request, seed }: LuaJob) => {
  try {
    return global.call('run', script, request, seed)[0];
  } catch (error) {
    throw new Error(messageOf(error).split('\nstack traceback:')[0]);
  } finally {
    global.setTop(0);
  }
});
