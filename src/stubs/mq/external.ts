// The `external` engine: a queue manager that exists, of which we are only a client.
import type { Source } from '../../manifest/source.js';
import type { Declared } from '../../manifest/syntax.js';
import { loadTls } from '../../tls/load.js';
import type { TlsPlan } from '../../tls/material.js';
import type { Needs } from '../needs.js';
import { ADMIN_USER, type CompanionConfig, type ExternalEndpoints, type MqConfig } from './config.js';
import type { keys } from './keys.js';

type Stub = Declared<typeof keys>;

function restRoot(restUrl: string): string {
  const url = new URL(restUrl);
  const path = url.pathname.replace(/\/+$/, '').replace(/\/v\d$/, '');
  return url.origin + (path || '/ibmmq/rest');
}

export function loadExternal(declared: Stub, source: Source): ExternalEndpoints {
  const { amqpUrl, restUrl, connectionName, channel, cipherSpec } = declared;
  if (!amqpUrl && !restUrl && !connectionName)
    source
      .at('engine')
      .problem('Say where the queue manager is: add "connectionName", "restUrl" or "amqpUrl".');
  if (connectionName && !channel)
    source.at('connectionName').problem('Add "channel": the server-connection channel to use there.');
  return { amqpUrl, restUrl: restUrl && restRoot(restUrl), connectionName, channel, cipherSpec };
}

/** Here `tls` is the client's side: `ca` is what to trust, and a certificate is the one to show. */
export async function loadClientTls(declared: Stub['tls'], source: Source): Promise<TlsPlan | undefined> {
  if (typeof declared !== 'object') return undefined;
  const ca = declared.ca === undefined ? undefined : await source.at('ca').text();
  if (ca !== undefined && !ca.includes('-----BEGIN CERTIFICATE-----'))
    return source.at('ca').problem(`${declared.ca} holds no PEM certificate. Convert it to PEM.`);
  const loaded =
    (declared.cert ?? declared.key ?? declared.pkcs12) ? await loadTls(declared, source) : undefined;
  const identity = loaded && 'given' in loaded ? loaded.given : undefined;
  // Nothing of ours listens, so there is no server's key or certificate.
  return { given: { key: '', cert: '', ca, clientCert: identity?.cert, clientKey: identity?.key } };
}

function present(fields: Record<string, string | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
}

export function planExternal(config: MqConfig): Needs {
  const { queueManager, queues, user, password, adminPassword, tls } = config;
  const { channel, cipherSpec, ...endpoints } = config.external ?? {};
  const adminUser = adminPassword && (config.adminUser ?? ADMIN_USER);
  return {
    engine: 'external',
    worker: {
      module: 'mq-companion',
      config: { queueManager, queues, ours: false } satisfies CompanionConfig,
    },
    endpoints: present(endpoints),
    values: present({ queueManager, channel, cipherSpec, user, password, adminUser, adminPassword }),
    tls,
  };
}
