// What takes Swarm's own timeouts, a whole image or a third engine.
import { beforeAll, expect, it } from 'vitest';
import { eventually } from '../../support/stubs.js';
import { textAt, web } from '../support/web.js';
import { leftovers, startSwarm, swarmProject, unplug } from './swarm.js';

let nodes;
let manager;

const idOf = (node) => node.docker('info', '--format={{.Swarm.NodeID}}');
const states = async (project, stub) => (await project.status(stub)).replicas.map(({ state }) => state);

beforeAll(async () => {
  nodes = await startSwarm(2);
  [manager] = nodes;
  return () => nodes.map((node) => node.stop());
});

it('copies a base image that only the manager has, and works where sshd forbids forwarding', async () => {
  const image = await manager.buildImage('only/here', 'FROM test/node\nENV ONLY=here');
  const env = { STUBCTL_BASE_IMAGE: image, STUBCTL_HOST: manager.urlWithoutForwarding };
  const project = swarmProject(manager, { web: web('copied', { replicas: 2 }) }, { env });
  expect((await project.run('up')).stderr).toContain(`Copying only/here to ${nodes[1].address}`);
  expect(await states(project, 'web')).toEqual(['ready', 'ready']);
  await project.remove();
  expect(await leftovers(nodes, project.name)).toEqual([]);
});

it('gives a guest every replica under one name, and lets it go at down', async () => {
  const project = swarmProject(manager, { web: web('inside', { replicas: 3, port: 8081 }) });
  await project.json('up');
  const ask = `dns.promises.resolve4('web')
    .then((all) => Promise.all(all.map(async (ip) => (await fetch('http://' + ip + ':8081')).text())))
    .then((answers) => console.log(answers.join()))`;
  const guest = ['--network', `stubctl_${project.name}_net`, 'test/node', 'node', '-e'];
  expect(await nodes[1].docker('run', '--rm', ...guest, ask)).toBe('inside,inside,inside');
  const staying = await nodes[1].docker('run', '--detach', ...guest, 'setInterval(() => {}, 1e6)');
  await project.remove();
  expect((await nodes[1].inspect(staying)).State.Running).toBe(true);
  await eventually(async () => expect(await leftovers(nodes, project.name)).toEqual([]));
  await nodes[1].docker('rm', '--force', staying);
});

it('outlasts a node that falls silent, whose replica then completes its share', async () => {
  const project = swarmProject(manager, {
    storage: { kind: 's3', engine: 'embedded', buckets: ['feed'] },
    feed: {
      kind: 's3-stream',
      to: 'storage',
      replicas: 2,
      kbSize: 1,
      perMinute: 120,
      count: 100,
      catchUp: '10m',
      timeout: '3s',
    },
  });
  await project.json('up');
  const following = project.launch('logs', 'feed', '--follow');
  await eventually(() => expect(following.output.stdout.match(/ ready/g)).toHaveLength(2));
  const mend = await unplug(nodes[1]);
  expect(await states(project, 'feed')).toEqual(['ready', 'lost']);
  await eventually(() => expect(following.output.stdout).toContain('feed.1 | Its log is out of reach'));
  await eventually(async () => expect((await project.status('feed')).reason).toContain('is down'), 60_000);
  following.child.kill('SIGINT');
  expect((await following.result).code).toBe(0);

  await mend();
  await eventually(
    async () => expect(await states(project, 'feed')).toEqual(['finished', 'finished']),
    120_000,
  );
  const { keys } = await project.ledger();
  expect([keys.length, new Set(keys).size, (await project.status('storage')).stats.objects]).toEqual([
    100, 100, 100,
  ]);
  await project.remove();
  expect(await leftovers(nodes, project.name)).toEqual([]);
}, 300_000);

it('clears a node that was away during down, when that is run again', async () => {
  const project = swarmProject(manager, { web: web('away', { replicas: 2 }) });
  await project.json('up');
  const mend = await unplug(nodes[1]);
  expect((await project.run('down', '--volumes')).stderr).toContain('Data may be left on a node');
  expect(await leftovers([manager], project.name)).toEqual([]);
  await mend();
  await eventually(async () => expect((await project.run('down', '--volumes')).stderr).toBe(''), 90_000);
  await eventually(async () => expect(await leftovers(nodes, project.name)).toEqual([]));
}, 300_000);

it("runs a job and a service, with their files and the job's output", async () => {
  const node = (script, more) => ({
    kind: 'service',
    image: 'test/node',
    args: ['node', '-e', script],
    ...more,
  });
  const serve = `http.createServer((_, answer) => answer.end(fs.readFileSync('/stubctl/shared/made'))).listen(80);
    process.on('SIGTERM', () => process.exit(0))`;
  const stubs = {
    job: node("fs.copyFileSync('/in.txt', '/stubctl/shared/made')", {
      once: true,
      files: { '/in.txt': 'in.txt' },
    }),
    server: node(serve, { port: 'auto', containerPort: 80, waitOn: { file: '/stubctl/shared/made' } }),
  };
  const project = swarmProject(manager, stubs, { files: { 'in.txt': 'by the job' } });
  await project.json('up');
  expect(await textAt((await project.status('server')).endpoints.url)).toBe('by the job');
  expect((await project.status('job')).state).toBe('finished');
  project.write({
    runtime: 'swarm',
    stubs: { broken: node('console.log("last words"); process.exit(3)', { port: 8082 }) },
  });
  expect((await project.run('up', 'broken')).stderr).toMatch(/exited with code 3[\s\S]*last words/);
  await project.remove();
  expect(await leftovers(nodes, project.name)).toEqual([]);
});

it('leaves alone a docker environment of the same name, with replicas of its own', async () => {
  const project = swarmProject(manager, { web: web('twin', { replicas: 2 }) });
  const onDocker = (...args) => project.json(...args, '--runtime', 'docker', '--host', nodes[1].url);
  await Promise.all([project.json('up'), onDocker('up')]);
  const urls = (await onDocker('env')).STUB_WEB_URLS.split(',');
  await project.remove();
  expect(await Promise.all(urls.map(textAt))).toEqual(['twin', 'twin']);
  await onDocker('down');
  expect((await onDocker('report')).stubs[0].replicas.map(({ counts }) => counts.done)).toEqual([1, 1]);
  await onDocker('down', '--volumes');
  expect(await nodes[1].traces(project.name)).toEqual([]);
});

it('does not take another machine for a node, and avoids one that is drained', async () => {
  const [first, second] = await Promise.all(nodes.map(idOf));
  const project = swarmProject(manager, { web: web('placed', { replicas: 2 }) });
  const hosts = async () => (await project.status('web')).replicas.map((replica) => replica.host);
  await manager.docker('node', 'update', '--label-add', `stubctl.host=${manager.url}`, second);
  expect((await project.run('up')).stderr).toMatch(/Going on without a node.* is another machine/);
  expect(await hosts()).toEqual([manager.address, manager.address]);

  await manager.docker('node', 'update', '--label-add', `stubctl.host=${nodes[1].url}`, second);
  await manager.docker('node', 'update', '--availability', 'drain', first);
  await eventually(async () => expect((await project.status('web')).state).toBe('failed'));
  await project.json('up');
  expect(await hosts()).toEqual([nodes[1].address, nodes[1].address]);
  await manager.docker('node', 'update', '--availability', 'active', first);
  await project.remove();
});

it('refuses a worker, and a manager that does not hold the record', async () => {
  const project = swarmProject(manager, { web: web('held') });
  await project.json('up');
  const elsewhere = async () => (await project.run('up', '--host', nodes[1].url)).stderr;
  expect(await elsewhere()).toContain('is a worker of its swarm. Name a manager as the host.');
  await manager.docker('node', 'promote', await idOf(nodes[1]));
  await eventually(async () => expect(await elsewhere()).toContain('record is on another manager'));
  expect((await project.status('web')).state).toBe('ready');

  // With no service left to name the manager, a second record would start by removing the data of the first.
  await project.json('down');
  const kept = await leftovers([manager], project.name);
  expect(await elsewhere()).toContain('record is on another manager');
  expect(await leftovers([manager], project.name)).toEqual(kept);
});
