// One environment on two real engines, one of which dies under it.
import { beforeAll, expect, it } from 'vitest';
import { keysIn } from '../../support/storage.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';
import { textAt } from '../support/web.js';
import { leftovers, startSwarm, swarmProject } from './swarm.js';

const FILES = { 'small.txt': 'small', 'large.txt': 'more than a secret can hold'.repeat(20_000) };
const served = (file) => ({ request: { path: `/${file}` }, response: { file } });

const STUBS = {
  storage: { kind: 's3', engine: 'embedded', buckets: ['feed'] },
  feed: { kind: 's3-stream', to: 'storage', replicas: 2, kbSize: 1, perMinute: 240 },
  web: { kind: 'http', replicas: 2, port: 8080, mocks: Object.keys(FILES).map(served) },
};

let nodes;
let main;
let variables;

const storedKeys = () => keysIn('feed', variables);

beforeAll(async () => {
  nodes = await startSwarm(2);
  main = swarmProject(nodes[0], STUBS, { settings: { seed: 1 }, files: FILES });
  await main.json('up');
  variables = await main.variables();
  return () => nodes[0].stop();
});

it('says so where there is no swarm', async () => {
  const { code, stderr } = await main.run('status', '--host', host.url);
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('is in no swarm. Run "docker swarm init" there'),
  ]);
});

it('serves from both nodes, with files of any size', async () => {
  const urls = variables.STUB_WEB_URLS.split(',');
  expect(urls).toEqual(nodes.map(({ address }) => `http://${address}:8080`));
  for (const url of urls) {
    for (const [file, content] of Object.entries(FILES)) expect(await textAt(`${url}/${file}`)).toBe(content);
  }
});

it('keeps credentials in secrets, and publishes no control port', async () => {
  const names = (await nodes[0].docker('service', 'ls', '--format={{.Name}}')).split('\n');
  const described = await nodes[0].docker('service', 'inspect', ...names);
  expect(described).not.toContain(variables.STUB_STORAGE_SECRET_KEY);
  const shapes = JSON.parse(described).map(({ Spec: { Labels, EndpointSpec, TaskTemplate } }) => [
    Labels['stubctl.stub'],
    EndpointSpec.Ports?.length ?? 0,
    TaskTemplate.ContainerSpec.Secrets.length,
  ]);
  expect(shapes.toSorted()).toEqual([
    ['feed', 0, 1],
    ['feed', 0, 1],
    ['storage', 1, 1],
    ['web', 2, 2],
    ['web', 2, 2],
  ]);
});

it('divides a rate between the nodes, and lists what both stored', async () => {
  await main.json('set', 'feed', 'perMinute=600');
  const { stats, replicas } = await main.status('feed');
  expect([stats, ...replicas.map((one) => one.stats)].map(({ perMinute }) => perMinute)).toEqual([
    600, 300, 300,
  ]);
  const before = await storedKeys();
  await eventually(async () => expect((await main.ledger()).keys).toEqual(expect.arrayContaining(before)));
  expect(replicas.map((one) => one.stats.sent > 0)).toEqual([true, true]);
});

it('removes a stub from both nodes', async () => {
  const held = async () =>
    (await leftovers(nodes, main.name)).filter((name) => /[._]web[._]|^\w{12}$/.test(name));
  // On each node a service, two secrets, a container, a volume and an image.
  expect(await held()).toHaveLength(12);
  await main.json('down', 'web', '--volumes');
  expect(await held()).toEqual([]);
});

it('shows a replica as lost with its node, in every command', async () => {
  nodes[1].stop();
  const [feed, set, logs, report, metrics, ledger] = await Promise.all([
    main.status('feed'),
    main.run('set', 'feed', 'perMinute=120'),
    main.run('logs', 'feed'),
    main.json('report', 'feed'),
    main.run('metrics'),
    main.ledger(),
  ]);
  expect(feed).toMatchObject({
    state: 'failed',
    reason: expect.stringMatching(/^replica 1: it is lost with its node\. The node host-\d+ is /),
    replicas: [{ state: 'ready' }, { state: 'lost' }],
  });
  expect(set).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('1 of the 2 replicas of "feed" took'),
  });
  expect(logs.stdout).toMatch(/^feed\.0 \| .* ready$[\s\S]*^feed\.1 \| Its log is out of reach/m);
  expect(report.stubs[0]).toMatchObject({
    verdict: 'saturated',
    // On a busy machine either may have fallen behind before, too.
    saturated: expect.arrayContaining([expect.objectContaining({ replica: 1, causes: ['lost'] })]),
  });
  expect(metrics.stdout.match(/(?<=^stubctl_up.*stub="feed".*\} )\d/gm)).toEqual(['1', '0']);
  expect(ledger).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('lacks what replica 1 of "feed" stored'),
  });
  expect(ledger.keys).not.toEqual([]);
});

it('goes on without the node at the next up, and doubles no key', async () => {
  const before = await storedKeys();
  const { keys: known } = await main.ledger();
  const { stubs } = await main.json('up', 'feed');
  const { replicas } = stubs.find(({ name }) => name === 'feed');
  expect(replicas.map((one) => [one.host, one.state])).toEqual(Array(2).fill([nodes[0].address, 'ready']));
  await eventually(async () => expect((await main.status('feed')).replicas[1].stats.sent).toBeGreaterThan(0));
  const { keys } = await main.ledger();
  const fromLostNode = before.filter((key) => !known.includes(key));
  expect(fromLostNode).not.toEqual([]);
  expect(new Set([...keys, ...fromLostNode]).size).toBe(keys.length + fromLostNode.length);
});

it('stops by itself when its ttl runs out', async () => {
  await main.json('up', 'storage', '--ttl', '5s');
  await eventually(() => expect(textAt(variables.STUB_STORAGE_URL)).rejects.toThrow(), 60_000);
  expect(await main.status('feed')).toMatchObject({ state: 'stopped' });
});

it('leaves nothing on the node that it reaches, and names the other', async () => {
  const { code, stderr } = await main.run('down', '--volumes');
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/Data may be left on a node\. The node host-\d+ is /),
  ]);
  expect(await leftovers([nodes[0]], main.name)).toEqual([]);
});
