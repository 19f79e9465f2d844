import { describe, expect, it } from 'vitest';
import { s3 } from '../../../src/stubs/s3/kind.js';
import { load, problemsOf } from '../../support/manifest.js';

const EXTERNAL = { engine: 'external', url: 'https://s3.example.test/', accessKey: 'abc', secretKey: 'def' };
const files = { 'seed/a.csv': 'a' };

const manifestOf = (keys, runtime = 'local') => ({
  runtime,
  stubs: { store: { kind: 's3', ...keys }, mq: { kind: 'mq', engine: 'embedded', queues: ['EVENTS'] } },
});

async function planOf(keys, runtime) {
  const { config } = (await load(manifestOf(keys, runtime))).stubs.find(({ name }) => name === 'store');
  return s3.plan(config, { name: 'store', secret: (label) => label });
}

describe('validate', () => {
  it.each([
    [{ buckets: ['Bad_Name'] }, 'Expected a bucket name: 3 to 63 of a-z, 0-9'],
    [{ buckets: ['a.-b'] }, 'a letter or digit at each end and around each dot'],
    [{ engine: 'minio' }, 'minio runs in a container. Use "--runtime docker", or "engine: embedded".'],
    [{ image: 'a' }, '"image" does not work on the engine embedded, which "auto" means on this runtime.'],
    [{ ...EXTERNAL, delay: '1s' }, '"delay" does not work on the engine external. Set "engine: embedded"'],
    [{ ...EXTERNAL, url: undefined }, 'Missing. The external engine needs its endpoint.'],
    [{ ...EXTERNAL, secretKey: undefined }, 'secretKey: Missing. The external engine needs it.'],
    [{ ...EXTERNAL, url: 'https://a:b@host' }, 'Take the user and password out of the URL.'],
    [{ ...EXTERNAL, ca: 'seed/a.csv' }, 'seed/a.csv holds no PEM certificate.'],
    [{ fault: { rate: '1%' } }, 'Give one of "error", "status" and "type".'],
    [{ fault: { status: 404 } }, 'Expected 500 or 503, not 404.'],
    [{ seed: { from: 'seed' } }, 'There is no bucket to put it in. Add "buckets".'],
    [{ buckets: 'feed', seed: { from: 'absent' } }, 'Cannot read absent. It does not exist.'],
    [{ buckets: 'feed', seed: [{ from: 'seed', bucket: 'fed' }] }, 'Did you mean "feed"?'],
    [
      { buckets: 'feed', seed: { from: 'seed', key: 'a' } },
      '"key" names one file. For a folder, use "prefix".',
    ],
    [{ buckets: 'feed', seed: { from: 'seed', prefix: 'p'.repeat(1020) } }, 'is longer than 1024 bytes.'],
    [{ notify: { to: 'mq' } }, 'Give either "url", or "to" and "queue".'],
    [{ notify: { to: 'mq', queue: 'EVENT' } }, 'The mq stub lists no queue "EVENT". Did you mean "EVENTS"?'],
    [{ notify: { url: 'http://a', events: ['ObjectCreate:*'] } }, 'Did you mean "ObjectCreated:*"?'],
  ])('refuses %j', async (keys, message) => {
    const problems = await problemsOf(manifestOf(keys), { files });
    expect(problems.filter((line) => /stubs\.yml:\d+:\d+/.test(line))).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it.each([
    [
      { bandwidth: '1MB/s' },
      'minio, which "auto" means on this runtime. Set "engine: embedded", or remove the key.',
    ],
    [{ secretKey: 'short' }, 'MinIO needs 8 characters or more.'],
  ])('refuses %j on Docker', async (keys, message) => {
    expect((await problemsOf(manifestOf(keys, 'docker'))).join()).toContain(message);
  });
});

describe('the plan', () => {
  it('reads faults as http stubs write them', async () => {
    const fault = [
      { rate: '1%', status: 500 },
      { rate: '2%', error: 'slowdown' },
      { rate: '3%', type: 'reset' },
    ];
    expect((await planOf({ fault })).worker.config.fault).toEqual([
      { rate: 0.01, error: 'InternalError' },
      { rate: 0.02, error: 'SlowDown' },
      { rate: 0.03, error: 'reset' },
    ]);
  });

  it('is MinIO with a companion on Docker, with its secret in no command line', async () => {
    expect(await planOf({ port: 9100 }, 'docker')).toMatchObject({
      engine: 'minio',
      worker: { module: 's3-companion' },
      ports: { api: { number: 9100, inside: 9000 } },
      server: {
        program: {
          image: expect.stringMatching(/^pgsty\/silo:RELEASE/),
          args: ['server', '/data', '--console-address', ':9001'],
        },
        env: { MINIO_ROOT_USER: 'STUBACCESSKEY', MINIO_ROOT_PASSWORD: 'secretKey' },
      },
    });
  });

  it('starts no server for a store that exists', async () => {
    const { server, ports, endpoints, values } = await planOf({ ...EXTERNAL, port: 'auto' });
    expect({ server, ports, endpoints, values }).toEqual({
      endpoints: { url: 'https://s3.example.test' },
      values: { accessKey: 'abc', secretKey: 'def', region: 'us-east-1' },
    });
  });
});
