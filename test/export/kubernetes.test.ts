import { X509Certificate } from 'node:crypto';
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { kubernetes } from '../../src/export/kubernetes/kubernetes.js';
import { EVERYTHING, exported, FILES, leaksIn, PASSWORD } from './support.js';

const require = createRequire(import.meta.url);

async function cluster(options, stubs = EVERYTHING, more = {}) {
  const written = await exported(kubernetes({ environment: 'demo', ...options }), stubs, more);
  const objects = written.documents('kustomization.yaml')[0].resources.flatMap(written.documents);
  const find = (kind, name) => objects.find((one) => one.kind === kind && one.metadata.name === name);
  const podOf = (name) => (find('StatefulSet', name) ?? find('Job', name)).spec.template.spec;
  const secretOf = ({ name, key }) => Buffer.from(find('Secret', name).data[key], 'base64').toString();
  const envOf = ({ env }) =>
    Object.fromEntries(env.map(({ name, valueFrom }) => [name, secretOf(valueFrom.secretKeyRef)]));
  return { ...written, objects, find, podOf, secretOf, envOf };
}

const plain = await cluster({});
const durable = await cluster({
  namespace: 'perf',
  registry: 'registry.example.com/team',
  storageBytes: 1 << 30,
});

/** A copy that notes in `unread` the path of each key until something reads it. */
function watched(value, unread, path = '') {
  if (typeof value !== 'object') return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, child] of Object.entries(value)) {
    unread.add(`${path}/${key}`);
    copy[key] = watched(child, unread, `${path}/${key}`);
  }
  const get = (target, key) => {
    unread.delete(`${path}/${String(key)}`);
    return target[key];
  };
  return new Proxy(copy, { get });
}

/** The schemas allow keys that the API server refuses. Those are the keys that validation never looks at. */
function validate(object) {
  const model = require(`kubernetes-models/${object.apiVersion}/${object.kind}`)[object.kind];
  const unread = new Set();
  model.prototype.validate.call(watched(object, unread));
  if (unread.size > 0) throw new Error(`Unknown keys: ${[...unread]}`);
}

it('has a validation that notices a wrong type and a wrong key', () => {
  const good = plain.find('StatefulSet', 'people');
  expect(() => validate({ ...good, spec: { ...good.spec, replicas: 'two' } })).toThrow('replicas');
  expect(() => validate({ ...good, spec: { ...good.spec, replica: 2 } })).toThrow(
    'Unknown keys: /spec/replica',
  );
});

describe.each([
  ['by default', plain, ['Job', 'Namespace', 'Secret', 'Service', 'StatefulSet']],
  ['with every option', durable, ['Job', 'PersistentVolumeClaim', 'Secret', 'Service', 'StatefulSet']],
])('%s', (_title, written, kinds) => {
  const { objects, find } = written;

  it("fits Kubernetes' schemas", () => {
    expect([...new Set(objects.map(({ kind }) => kind))].sort()).toEqual(kinds);
    for (const object of objects) validate(object);
  });

  it('mounts only what exists, and waits only on ports that a Service has', () => {
    for (const { spec } of objects.filter((object) => object.spec?.template)) {
      const { volumes, containers, initContainers = [] } = spec.template.spec;
      const claims = (spec.volumeClaimTemplates ?? []).map(({ metadata }) => metadata);
      for (const { name, subPath } of containers[0].volumeMounts) {
        const volume = [...volumes, ...claims].find((one) => one.name === name);
        const claim = volume.persistentVolumeClaim?.claimName;
        if (subPath) expect(find('Secret', volume.secret.secretName).data).toHaveProperty([subPath]);
        if (claim) expect(find('PersistentVolumeClaim', claim)).toBeDefined();
      }
      for (const { host, port } of initContainers.flatMap((one) =>
        JSON.parse(written.envOf(one).STUBCTL_WAIT_FOR),
      )) {
        expect(find('Service', host).spec.ports.map((one) => one.port)).toContain(port);
      }
    }
  });

  it('keeps secrets in private files', () => expect(leaksIn(written)).toEqual([]));
});

it('has replicas, limits and probes', () => {
  expect(plain.find('StatefulSet', 'people').spec.replicas).toBe(2);
  const limits = { cpu: '1500m', memory: '268435456' };
  expect(plain.podOf('people').containers[0]).toMatchObject({
    env: [
      {
        name: 'STUBCTL_REPLICA',
        valueFrom: { fieldRef: { fieldPath: expect.stringContaining('pod-index') } },
      },
    ],
    resources: { requests: limits, limits },
    startupProbe: { exec: { command: ['node', expect.stringContaining('export-check')] } },
    securityContext: { runAsNonRoot: true },
  });
  expect(plain.podOf('app').containers[0].startupProbe.httpGet).toEqual({
    port: 8080,
    path: '/health',
    scheme: 'HTTP',
  });
  const [waiter] = plain.podOf('responder').initContainers;
  expect(JSON.parse(plain.envOf(waiter).STUBCTL_WAIT_FOR).map(({ host }) => host)).toEqual([
    'mq',
    'mq-worker',
  ]);
});

it('lets a worker write in its working folder, as it can on Docker', () => {
  const { containers, volumes } = durable.podOf('responder');
  const { name } =
    containers[0].volumeMounts.find(({ mountPath }) => mountPath === containers[0].workingDir) ?? {};
  expect(volumes).toContainEqual({ name, emptyDir: {} });
});

it('gives a service its own words through its Secret, and names each stub by its Service', () => {
  const [app] = plain.podOf('app').containers;
  const env = plain.envOf(app);
  expect(app.args.map((word) => env[word.slice(2, -1)])).toEqual([
    '--password',
    PASSWORD,
    '--store',
    'http://storage:9000',
  ]);
  expect(durable.env.STUB_STORAGE_URL).toBe('http://storage.perf.svc:19000');
  expect(durable.find('Service', 'storage').spec.ports).toContainEqual({
    name: 'tcp-19000',
    port: 19000,
    targetPort: 9000,
  });
  const { tls } = JSON.parse(durable.secretOf({ name: 'people', key: '0-worker.json' }));
  expect(new X509Certificate(tls.cert).checkHost('people.perf.svc')).toBe('people.perf.svc');
  expect(plain.notes[0]).toBe(
    'In Kubernetes, "app" has a shared folder of its own, which no other pod sees.',
  );
});

it('builds and pushes each image that no registry has', () => {
  const pushed = durable.text('secrets/build-images.sh').match(/(?<=^docker push ).*/gm);
  expect(pushed).toEqual(
    ['people', 'responder', 'app'].map((name) => durable.podOf(name).containers[0].image),
  );
  expect(pushed[0]).toMatch(/^registry\.example\.com\/team\/stubctl-worker:/);
});

const job = { kind: 'service', image: 'example/job', once: true };

it.each([
  ['my_api', { my_api: { kind: 'http' } }, 'a name in Kubernetes starts with a letter'],
  [
    'a-worker',
    { a: { kind: 's3' }, 'a-worker': { kind: 'http' } },
    '"a" needs the name a-worker in Kubernetes too',
  ],
  ['b', { a: job, b: { ...job, waitOn: { exit: 'a' } } }, 'it waits for "a" to finish'],
  [
    'a',
    { a: { kind: 'http', mocks: [{ response: { file: 'big.bin' } }] } },
    'with big.bin, its files pass the 1 MiB',
  ],
])('refuses "%s" by name', async (stub, stubs, reason) => {
  const files = { ...FILES, 'big.bin': Buffer.alloc(1024 ** 2) };
  await expect(cluster({}, stubs, { files })).rejects.toThrow(`"${stub}" cannot be exported: ${reason}`);
});
