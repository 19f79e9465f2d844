import type { Source } from '../../../manifest/source.js';
import type { Declared } from '../../../manifest/syntax.js';
import type { Cors, HttpConfig } from '../config.js';
import { cors, type keys } from '../keys-schema.js';
import { MAX_MOCKS } from '../limits.js';
import { declaredIds } from '../mocks/mock.js';
import { loadMocksKey } from './mocks.js';
import { loadOperations } from './operations.js';
import { checkReplicatedStub } from './replicas.js';
import { loadSessionsKey } from './sessions.js';

type Keys = Declared<typeof keys>;

function corsOf(declared: Keys['cors']): Cors | undefined {
  if (!declared) return undefined;
  const { origins, credentials, maxAge } = declared === true ? cors.parse({}) : declared;
  return { origins, credentials, maxAgeMs: maxAge };
}

export async function loadConfig(declared: Keys, source: Source, replicated = false): Promise<HttpConfig> {
  if (replicated) checkReplicatedStub(declared, source);
  const operations = declared.openapi === undefined ? [] : await loadOperations(source.at('openapi'));
  const mocks = [...operations, ...(await loadMocksKey(source.at('mocks'), replicated))];
  if (mocks.length > MAX_MOCKS) {
    source.keyProblem(
      `There are ${mocks.length} mocks, and the limit is ${MAX_MOCKS}. Split them among stubs.`,
    );
  }
  const sessions =
    declared.sessions === undefined
      ? []
      : await loadSessionsKey(source.at('sessions'), new Set(declaredIds(mocks)));
  return {
    mocks,
    sessions,
    persists: declared.persist,
    history: declared.history,
    workers: declared.workers,
    maxBodyBytes: declared.limits.body,
    requestTimeoutMs: Math.round(declared.limits.requestTime),
    prefersHttp2: declared.http2,
    cors: corsOf(declared.cors),
    capacity: declared.capacity,
    delay: declared.delay,
    fault: declared.fault,
    bytesPerSecond: declared.bandwidth,
    dependencies: declared.dependencies,
    debug: declared.debug,
  };
}
