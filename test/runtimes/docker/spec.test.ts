import { describe, expect, it } from 'vitest';
import { containerSpec } from '../../../src/runtimes/docker/spec/container.js';
import { entriesOf } from '../../../src/runtimes/docker/spec/files.js';
import { labelsOf, processIdOf } from '../../../src/runtimes/docker/spec/names.js';
import { packagesRecipe, workerRecipe } from '../../../src/runtimes/docker/spec/worker-image.js';

const server = {
  stub: 'db',
  role: 'server',
  instance: 'ab12',
  program: { image: 'db:1', args: ['serve'] },
  env: { PASSWORD: 'a=b' },
  files: [{ path: 'files/seed', text: 'seed' }],
  ports: [{ address: '0.0.0.0', number: 20_001, inside: 5432 }],
  answersToName: true,
  restart: true,
  resources: { cpus: 0.5, memory: 1 << 28 },
};
const worker = { ...server, role: 'worker', program: { worker: { packages: [] } }, answersToName: false };
const image = { name: 'db:1', workingDir: '/app' };

describe('a container', () => {
  it('is described in full', () => {
    const labels = {
      'stubctl.format': '1',
      'stubctl.environment': 'demo',
      'stubctl.stub': 'db',
      'stubctl.role': 'server',
    };
    expect(containerSpec('demo', server, image, 4096)).toEqual({
      name: 'stubctl.demo.db.server.ab12',
      Image: 'db:1',
      Cmd: ['serve'],
      Env: ['PASSWORD=a=b'],
      Labels: { ...labels, 'stubctl.part': 'process', 'stubctl.instance': 'ab12' },
      StopTimeout: 10,
      ExposedPorts: { '5432/tcp': {} },
      NetworkingConfig: { EndpointsConfig: { 'stubctl.demo': { Aliases: ['db'] } } },
      HostConfig: {
        NetworkMode: 'stubctl.demo',
        PortBindings: { '5432/tcp': [{ HostIp: '0.0.0.0', HostPort: '20001' }] },
        ExtraHosts: ['host.docker.internal:host-gateway'],
        Mounts: [
          {
            Type: 'volume',
            Source: 'stubctl.demo.db.server',
            Target: '/app/data',
            VolumeOptions: { Labels: { ...labels, 'stubctl.part': 'data' } },
          },
        ],
        RestartPolicy: { Name: 'unless-stopped' },
        LogConfig: { Type: 'json-file', Config: { 'max-size': '5m', 'max-file': '3' } },
        NanoCpus: 500_000_000,
        Memory: 1 << 28,
        MemorySwap: 1 << 28,
        Ulimits: [{ Name: 'nofile', Soft: 4096, Hard: 4096 }],
      },
    });
  });

  it("leaves a server's name to the server, and gives its companion no privilege", () => {
    expect(containerSpec('demo', worker, image)).toMatchObject({
      WorkingDir: '/work',
      NetworkingConfig: { EndpointsConfig: { 'stubctl.demo': { Aliases: [] } } },
      HostConfig: { CapDrop: ['ALL'], Ulimits: [] },
    });
  });

  it('is refused when a newer release labelled it', () => {
    const labels = labelsOf('demo', 'process', server);
    expect(processIdOf(labels)).toEqual({ stub: 'db', role: 'server', instance: 'ab12' });
    expect(() => processIdOf({ ...labels, 'stubctl.format': '2' })).toThrow(
      'The environment "demo" has format 2. Upgrade stubctl to use it.',
    );
  });
});

it.each([
  ['a worker', worker, ['/work 700 1000', '/work/data 755 1000', '/work/files/seed 600 1000']],
  [
    'a server with a known user',
    { ...server, data: { path: '/var/db', uid: 70 } },
    ['/var/db 755 70', '/app/files/seed 600 70'],
  ],
  ['a server with its own data folder', { ...server, data: { path: '/var/db' } }, ['/app/files/seed 644 0']],
  ['any other server', server, ['/app/data 777 0', '/app/files/seed 644 0']],
])('gives %s files that it can use', (_, launch, expected) => {
  expect(
    entriesOf(launch, image).map(({ path, mode, uid = 0 }) => `${path} ${mode.toString(8)} ${uid}`),
  ).toEqual(expected);
});

it('names a worker image by what it is made of, and puts only the bundle in it', () => {
  const { tag, context } = workerRecipe('node:20');
  const others = [workerRecipe('node:22'), packagesRecipe(tag, ['a@1']), packagesRecipe(tag, ['a@2'])];
  expect(new Set([tag, ...others.map((recipe) => recipe.tag)]).size).toBe(4);
  expect(packagesRecipe(tag, ['a@1', 'b@1']).tag).toBe(packagesRecipe(tag, ['b@1', 'a@1']).tag);
  const paths = context().map(({ path }) => path);
  expect(paths).toContain('dist/bundle/main.entry.js');
  expect(paths.filter((path) => !path.startsWith('dist/bundle/'))).toEqual(['Dockerfile', 'package.json']);
});
