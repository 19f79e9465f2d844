import type { TlsPlan } from '../../tls/material.js';
import type { PlanContext } from '../kind.js';
import type { Needs, WorkerNeed } from '../needs.js';
import type { CompanionConfig, EmbeddedConfig, S3Config } from './config.js';
import { serverOf } from './servers.js';

/** A server is starting, where an external store should be there already. */
const PATIENCE_MS = { server: 120_000, external: 5000 };
/** Leaves time to replay a long journal, or to load a large seed. */
const READY_TIMEOUT_MS = 600_000;

const WHEN_SATURATED =
  'The embedded engine uses one core. Spread the buckets over several s3 stubs, or use the minio or seaweedfs engine.';

const endpoints = (scheme: string) => ({ url: { port: 'api', pattern: `${scheme}://{host}:{port}` } });

function companion({ buckets, seed }: S3Config, patienceMs: number): WorkerNeed {
  return { module: 's3-companion', config: { buckets, seed, patienceMs } satisfies CompanionConfig };
}

/** Clients take no wildcard directly under a name without a dot, so the known buckets are named there. */
function withBucketHosts(tls: TlsPlan, { buckets, domains }: EmbeddedConfig, name: string): TlsPlan {
  if (!('generate' in tls)) return tls;
  const hosts = [...domains, 'localhost', name].flatMap((domain) => [
    domain,
    ...(domain.includes('.') ? ['*'] : buckets).map((bucket) => `${bucket}.${domain}`),
  ]);
  return { generate: { ...tls.generate, hosts: [...tls.generate.hosts, ...hosts] } };
}

function needsOf(config: S3Config, values: { accessKey: string; secretKey: string }, name: string): Needs {
  if (config.engine === 'embedded') {
    const { buckets, seed, domains, notify, delay, fault, bandwidth, tls } = config;
    const embedded: EmbeddedConfig = { buckets, seed, domains, notify, delay, fault, bandwidth };
    return {
      worker: { module: 's3', config: embedded, callsOut: notify !== undefined },
      ports: { api: { number: config.port } },
      endpoints: endpoints(tls ? 'https' : 'http'),
      tls: tls && withBucketHosts(tls, config, name),
      whenSaturated: WHEN_SATURATED,
    };
  }
  if (config.engine === 'external') {
    const { url, ca } = config;
    // We serve nothing here, so of the material there is only what clients need.
    const tls = ca === undefined ? undefined : { given: { key: '', cert: '', ca } };
    return { worker: companion(config, PATIENCE_MS.external), endpoints: { url }, tls };
  }
  const { server, inside } = serverOf(config, values);
  return {
    server,
    worker: companion(config, PATIENCE_MS.server),
    ports: { api: { number: config.port, inside } },
    endpoints: endpoints('http'),
  };
}

export function plan(config: S3Config, { name, secret }: PlanContext): Needs {
  const values = {
    accessKey: config.accessKey ?? `STUB${secret('accessKey', 16).toUpperCase()}`,
    secretKey: config.secretKey ?? secret('secretKey', 40),
    region: config.region,
  };
  return {
    ...needsOf(config, values, name),
    engine: config.engine,
    values,
    readyTimeoutMs: READY_TIMEOUT_MS,
  };
}
