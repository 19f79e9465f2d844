import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { exportVariables } from '../../src/environment/exports.js';
import { exportEnvironment } from '../../src/export/export.js';
import { folderWith } from '../support/folder.js';
import { load } from '../support/manifest.js';

export const PASSWORD = 'p$a${s}s\'"w\\ord';

export const FILES = {
  'body.txt': 'From a file',
  'plan.jmx': '<jmeterTestPlan></jmeterTestPlan>',
  'app/Dockerfile': 'FROM example/base\n',
  'app.conf': 'debug = no',
};

/** Every kind, with each thing that an export must carry over. */
export const EVERYTHING = {
  storage: { kind: 's3', engine: 'minio', port: 19000, buckets: ['inbox'] },
  feed: { kind: 's3-stream', to: 'storage', replicas: 2 },
  mq: { kind: 'mq', engine: 'ibm-mq', acceptLicense: true },
  responder: { kind: 'mq-responder', from: 'mq', queue: 'DEV.QUEUE.1', rules: [{ reply: { body: 'OK' } }] },
  People: {
    kind: 'http',
    tls: true,
    replicas: 2,
    resources: { cpus: 1.5, memory: '256MB' },
    mocks: [{ response: { file: 'body.txt' } }],
  },
  app: {
    kind: 'service',
    build: { context: 'app', args: { TOKEN: '${PASSWORD}' } },
    args: ['--password', '${PASSWORD}', '--store', '{{ .STUB_STORAGE_URL }}'],
    env: { PASSWORD: '${PASSWORD}' },
    files: { '/etc/app.conf': 'app.conf' },
    port: 'auto',
    containerPort: 8080,
    ready: { http: '/health' },
  },
  load: { kind: 'jmeter', plan: 'plan.jmx' },
};

export async function exported(
  target,
  stubs,
  { files = FILES, folder = join(folderWith(), 'out'), ...more } = {},
) {
  const request = { files, runtime: 'docker', name: 'demo', variables: [`PASSWORD=${PASSWORD}`] };
  const { record, notes } = await exportEnvironment(await load({ stubs }, request), target, {
    folder,
    ...more,
  });
  const text = (path) => readFileSync(join(folder, path), 'utf8');
  const documents = (path) => parseAllDocuments(text(path), { version: '1.1' }).map((one) => one.toJS());
  return { folder, notes, text, documents, env: await exportVariables(record) };
}

/** Each file's path, content and mode. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((path) => ({ path, found: statSync(join(folder, path)) }))
    .filter(({ found }) => found.isFile())
    .map(({ path, found }) => ({
      path,
      mode: found.mode & 0o777,
      text: readFileSync(join(folder, path), 'latin1'),
    }));
}

/** The files that others may read and that hold one of the environment's secrets, plain or in Base64. */
export function leaksIn({ folder, env }) {
  const secrets = Object.entries(env).filter(([name]) => /(SECRET_KEY|PASSWORD|TOKEN)$/.test(name));
  const traces = [...secrets.flatMap(([, value]) => [value, btoa(value)]), 'w\\ord', 'w\\\\ord'];
  const open = filesIn(folder).filter(({ mode }) => mode !== 0o600);
  return open.filter(({ text }) => traces.some((trace) => text.includes(trace))).map(({ path }) => path);
}
