import { expect, it } from 'vitest';
import { problemsOf } from '../support/manifest.js';

const FIX = 'Remove it, or use "workers" in place of "replicas".';

const INEXACT = `
  stubs:
    web:
      kind: http
      replicas: \${N}
      persist: true
      capacity: { concurrent: 5 }
      mocks:
        - { response: { body: once }, context: { times: 1 } }
        - { response: { body: paid }, scenario: { name: order, next: paid } }
        - more.yml
    storage: { kind: s3, buckets: [feed], replicas: "\${N}" }
    feed: { kind: s3-stream, to: storage, replicas: "\${N}", key: "{{ .Second }}", retain: { count: 1 } }
`;
const files = { 'more.yml': '- proxy: { host: "http://127.0.0.1:1", record: true }' };

it('refuses what cannot be exact, each with its place and reason', async () => {
  const problems = await problemsOf(INEXACT, { files, variables: ['N=2'] });
  const inexact = (place, why) => `${place}: This cannot be exact with replicas: ${why}. ${FIX}`;
  expect(problems.toSorted()).toEqual([
    inexact('more.yml:1:40: [0].proxy.record', 'each would record a part of the traffic'),
    'stubs.yml:11:51: stubs.storage.replicas: A stub of kind s3 cannot have replicas. Each copy would hold objects of its own.',
    'stubs.yml:12:64: stubs.feed.key: Replicas would overwrite each other under this key. Add {{ .Index }} or {{ .Uuid }}.',
    'stubs.yml:12:98: stubs.feed.retain.count: Each replica keeps a part of it, so it must be at least 2.',
    inexact('stubs.yml:5:5: stubs.web.persist', 'each would have sessions of its own'),
    inexact('stubs.yml:6:5: stubs.web.capacity', 'each would apply the limit to its own requests'),
    inexact('stubs.yml:8:48: stubs.web.mocks[0].context.times', 'each would count its own calls'),
    inexact('stubs.yml:9:37: stubs.web.mocks[1].scenario', 'each would be in a state of its own'),
  ]);
});

it('takes all of that from one replica', async () => {
  expect(await problemsOf(INEXACT, { files, variables: ['N=1'] })).toEqual([]);
});

it.each([0, 65, 1.5, 'many'])('refuses %s replicas', async (replicas) => {
  expect(await problemsOf({ stubs: { web: { kind: 'http', replicas } } })).toEqual([
    expect.stringMatching(/stubs\.web\.replicas: .* from 1 to 64/),
  ]);
});

it('refuses an address to bind on a swarm', async () => {
  expect(await problemsOf({ runtime: 'swarm', bind: '127.0.0.1', stubs: { web: { kind: 'http' } } })).toEqual(
    [
      'stubs.yml:2:7: bind: Swarm publishes ports on every address of a node. Remove "bind", and use a firewall.',
    ],
  );
});
