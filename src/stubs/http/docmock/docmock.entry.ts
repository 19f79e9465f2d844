// The worker image's own command: it stands where docmock's image stood, set up by the same variables.
import { randomUUID } from 'node:crypto';
import { StubctlError, UsageError } from '../../../base/errors.js';
import { runWorker } from '../../../worker/run.js';
import type { WorkerSpec } from '../../../worker/spec.js';
import type { DocmockConfig } from './docmock.worker.js';
import { redisAddress } from './redis.js';
import { configFromVariables } from './variables.js';

/** A container is reached from outside, so it listens on every address as docmock did. */
const DEFAULT_LISTEN = '0.0.0.0:5000';

async function specOf(env: NodeJS.ProcessEnv): Promise<WorkerSpec> {
  const [, host, port] = /^(.+):(\d{1,5})$/.exec(env.STUBCTL_LISTEN || DEFAULT_LISTEN) ?? [];
  if (!host || Number(port) > 65_535) {
    throw new UsageError(`STUBCTL_LISTEN must be an address and a port, such as ${DEFAULT_LISTEN}.`);
  }
  const redis = env.REDIS ? redisAddress(env.REDIS) : undefined;
  return {
    stub: 'docmock',
    instance: randomUUID(),
    module: 'docmock',
    config: { http: await configFromVariables(env), redis } satisfies DocmockConfig,
    listen: { host, ports: { http: Number(port) } },
    control: { host: '127.0.0.1', port: 0, token: randomUUID() },
    peers: {},
  };
}

try {
  await runWorker(await specOf(process.env), process.cwd());
} catch (error) {
  if (!(error instanceof StubctlError)) throw error;
  console.error(error.message);
  process.exitCode = error.exitCode;
}
