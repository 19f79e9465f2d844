import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseRecord } from '../../src/environment/record.js';
import { spread } from '../../src/environment/replicas.js';
import { seatsFor, vacatedBy } from '../../src/environment/seats.js';
import { processIds } from '../../src/environment/status.js';
import { replicaOf } from '../../src/worker/replica.js';

const nodesNamed = (ids) => [...ids].map((id) => ({ id, host: `${id}.example.com` }));

function seats(replicas, ids, former) {
  let next = 20_000;
  const auto = async (_address, had) => had ?? next++;
  const deal = async (address, { number, inside }, had) => ({
    number: number === 'auto' ? await auto(address, had) : number,
    inside,
  });
  const plan = { replicas, worker: {}, ports: { http: { number: 8080 } } };
  return seatsFor(
    plan,
    { addresses: { containers: true }, dealer: { deal, auto }, nodes: nodesNamed(ids) },
    former,
  );
}

it('spreads evenly, whatever was before, and moves nothing a second time', () => {
  const former = fc.array(fc.constantFrom(...'abcdef'));
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 12 }),
      fc.subarray([...'abcde'], { minLength: 1 }),
      former,
      (count, ids, was) => {
        const nodes = nodesNamed(ids);
        const chosen = spread(count, nodes, was).map(({ id }) => id);
        const loads = ids.map((id) => chosen.filter((other) => other === id).length);
        expect(chosen).toHaveLength(count);
        expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
        expect(spread(count, nodes, chosen).map(({ id }) => id)).toEqual(chosen);
      },
    ),
  );
});

it('gives a fixed port to the first replica on each node, and one port to all on the network', async () => {
  expect((await seats(3, 'ab')).map(({ host, ports }) => [host, ports.http])).toEqual([
    ['a.example.com', { number: 8080 }],
    ['b.example.com', { number: 8080 }],
    ['a.example.com', { number: 20_001, inside: 8080 }],
  ]);
});

it('remembers where a replica left its data', async () => {
  const [first, ...others] = await seats(3, 'abc');
  const former = { ...first, others };
  expect(vacatedBy(await seats(2, 'ac', former), former)).toEqual([
    { replica: 1, node: 'b' },
    { replica: 2, node: 'c' },
  ]);
});

it('reads a record from before replicas as one of each stub', () => {
  const web = { kind: 'http', instance: 'abc', roles: ['worker'], host: '127.0.0.1', ports: {} };
  const record = parseRecord(JSON.stringify({ format: 1, stubs: { web } }), 'a file');
  expect(processIds('web', record.stubs.web)).toEqual([{ stub: 'web', role: 'worker', instance: 'abc' }]);
});

it.each([undefined, '2', 'web-1'])('does not let a worker guess its index from %s', (written) => {
  expect(() => replicaOf({ replicas: 2 }, { STUBCTL_REPLICA: written })).toThrow('must be from 0 to 1');
});
