import { freePort } from '../support/processes.js';

export const BODY_KB = 16;
export const QUEUES = { requests: 'REQUESTS', replies: 'REPLIES', orders: 'ORDERS' };
export const BUCKETS = { client: 'client', feed: 'feed' };

/** Every worker that stubctl has, the companions of the `external` engines included. */
export async function soakManifest(seconds) {
  const [port, restPort] = [await freePort(), await freePort()];
  const keys = { accessKey: 'soak', secretKey: 'soak-secret-key' };
  const login = { user: 'app', password: 'soak-password' };
  const pace = { perMinute: 120, duration: `${seconds}s` };
  const queues = Object.values(QUEUES);
  const stubs = {
    storage: { kind: 's3', port, ...keys, buckets: Object.values(BUCKETS) },
    feed: {
      kind: 's3-stream',
      to: 'storage',
      bucket: BUCKETS.feed,
      kbSize: BODY_KB,
      retain: { count: 250 },
      ...pace,
    },
    mq: { kind: 'mq', restPort, ...login, queues },
    responder: {
      kind: 'mq-responder',
      from: 'mq',
      queue: QUEUES.requests,
      rules: [{ reply: { template: 'Re: {{ .Message.Body }}', delay: { median: '80ms', p99: '400ms' } } }],
    },
    orders: {
      kind: 'mq-stream',
      to: 'mq',
      queue: QUEUES.orders,
      kbSize: BODY_KB,
      persistent: true,
      properties: { Index: '{{ .Index }}' },
      ...pace,
    },
    people: {
      kind: 'http',
      persist: true,
      mocks: [
        {
          request: { method: 'POST', route: '/people/{id}' },
          response: { template: '{{ .Request.Params.id }}', delay: { min: '5ms', max: '40ms' } },
        },
      ],
    },
    's3-companion': {
      kind: 's3',
      engine: 'external',
      dependsOn: ['storage'],
      url: `http://127.0.0.1:${port}`,
      ...keys,
      buckets: [BUCKETS.client],
    },
    'mq-companion': {
      kind: 'mq',
      engine: 'external',
      dependsOn: ['mq'],
      restUrl: `http://127.0.0.1:${restPort}/ibmmq/rest`,
      ...login,
      queues,
    },
  };
  return { version: 1, stubs };
}
