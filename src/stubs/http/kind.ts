import { shellQuote } from '../../base/quote.js';
import { loadTls } from '../../tls/load.js';
import { isMutual, type TlsPlan } from '../../tls/material.js';
import { defineKind } from '../kind.js';
import type { HttpConfig, MockPlan } from './config.js';
import { keys } from './keys-schema.js';

const TOKEN_LENGTH = 32;

const OVERWORKED = 'Raise "workers", give it cores of its own, or put templates in place of scripts.';
const AT_CAPACITY = 'If its "capacity" was not meant to be reached, raise it. Otherwise raise "workers".';

/** A path that a bare GET is answered on. */
function simplePath({ request: { method, path, route, query, headers, body } }: MockPlan): string[] {
  const bare =
    !body && Object.keys({ ...query, ...headers }).length === 0 && (method?.value ?? 'GET') === 'GET';
  const example = path?.matcher === 'ShouldEqual' ? path.value : route?.replace(/\{[^}]*\}/g, '1');
  return bare && example?.startsWith('/') && shellQuote(example) === example ? [example] : [];
}

function tryIt({ mocks }: HttpConfig, tls: TlsPlan | undefined): string | undefined {
  // A bare curl has no client certificate to show.
  if (tls && isMutual(tls)) return undefined;
  const [path = '/_status/healthz'] = mocks.flatMap(simplePath);
  return `curl ${tls ? '--insecure ' : ''}{url}${path}`;
}

export const http = defineKind({
  name: 'http',
  description: "An HTTP service, from mocks in Smocker's format, generated data or an OpenAPI document.",
  keys,
  portKeys: ['port', 'adminPort'],
  replicable: true,
  tunable: ['delay', 'fault'],

  async load(declared, source, { replicas }) {
    const { loadConfig } = await import('./load/stub.js');
    const { port, adminPort } = declared;
    return {
      port,
      adminPort,
      config: await loadConfig(declared, source, replicas > 1),
      tls: await loadTls(declared.tls, source.at('tls')),
    };
  },

  plan({ port, adminPort, config, tls }, { exposed, secret }) {
    const token = exposed ? secret('adminToken', TOKEN_LENGTH) : undefined;
    return {
      worker: {
        module: 'http',
        config: { ...config, admin: { token } } satisfies HttpConfig,
        callsOut: true,
      },
      ports: { http: { number: port }, admin: { number: adminPort } },
      endpoints: {
        url: { port: 'http', pattern: `${tls ? 'https' : 'http'}://{host}:{port}` },
        adminUrl: { port: 'admin', pattern: 'http://{host}:{port}' },
      },
      values: token === undefined ? undefined : { adminToken: token },
      tls,
      whenSaturated: config.capacity || config.mocks.some((mock) => mock.capacity) ? AT_CAPACITY : OVERWORKED,
      tryIt: tryIt(config, tls),
    };
  },
});
