const MIB = 1024 * 1024;

/** A request's line and headers. The same as `node:http` allows. */
export const MAX_HEAD_BYTES = 16 * 1024;
export const DEFAULT_MAX_BODY_BYTES = 10 * MIB;
/** From a request's first byte to its last. */
export const DEFAULT_REQUEST_TIMEOUT_MS = 60_000;

export const DEFAULT_HISTORY = { entries: 1000, bytes: 16 * MIB };
export const MAX_HISTORY_BODY_BYTES = MIB;
export const MAX_SESSIONS = 1000;
export const MAX_MOCKS = 50_000;
export const MAX_SCENARIO_KEYS = 100_000;

export const MAX_ADMIN_BODY_BYTES = 32 * MIB;
export const READ_TIMEOUT_MS = 60_000;

export const LUA_TIMEOUT_MS = 1000;
export const LUA_MEMORY_BYTES = 64 * MIB;

export const DEFAULT_PROXY_TIMEOUT_MS = 60_000;
export const MAX_PROXY_BODY_BYTES = 64 * MIB;
export const MAX_PROXY_HOPS = 10;
export const MAX_RECORDED = { mocks: 10_000, bytes: 12 * MIB };

export const DEPENDENCY_TIMEOUT_MS = 2000;
