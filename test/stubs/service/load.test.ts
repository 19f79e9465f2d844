import { execFileSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ProbeError, parseTarget } from '../../../src/stubs/service/probe-text.js';
import { wordsOf } from '../../../src/stubs/service/program.js';
import { folderWith } from '../../support/folder.js';
import { load, manifestText, problemsOf } from '../../support/manifest.js';

const service = (keys) => ({ kind: 'service', command: 'true', ...keys });
const others = {
  storage: { kind: 's3' },
  db: service({ containerPort: 5432, ports: { admin: { containerPort: 81 } } }),
  migrate: service({ once: true }),
};
const withApp = (keys) => ({ stubs: { app: service(keys), ...others } });
const appOf = async (keys, options) =>
  (await load(withApp(keys), options)).stubs.find(({ name }) => name === 'app');

describe('a service', () => {
  it.each([
    [{ env: { URL: '{{ .STUB_STORAGE_URL }}/inbox' } }, ['storage']],
    [{ command: 'psql -h "$STUB_DB_HOST"' }, ['db']],
    [{ waitOn: ['exit:migrate', { tcp: 'db:5432' }] }, ['migrate', 'db']],
    [{ port: 'auto', env: { SELF: '{{.STUB_APP_URL}}', OWN: '{{ .Values.name }}' } }, []],
  ])('depends on what %j mentions', async (keys, dependsOn) => {
    expect((await appOf(keys)).dependsOn).toEqual(dependsOn);
  });

  it.each([
    [{ command: undefined }, 'stubs.app: Nothing says how to run it.'],
    [{ image: 'a', build: '.' }, 'stubs.app.build: There is an "image" too.'],
    [{ args: ['-v'] }, 'stubs.app.args: This is for an image.'],
    [
      { env: { A: '{{ .STUB_STORAGE_ULR }}' } },
      'no variable STUB_STORAGE_ULR. "storage" has STUB_STORAGE_URL,',
    ],
    [{ env: { A: '{{ .STUB_DB_PASSWORD }}' } }, '"db" has STUB_DB_URL, STUB_DB_HOST, STUB_DB_PORT,'],
    [{ env: { A: '{{ .PORT }}' } }, 'stubs.app.env.A: There is no variable PORT.'],
    [{ ready: 'tcp' }, 'stubs.app.ready: "app" has no port.'],
    [{ ready: 'htp:/health' }, 'There is no way to wait for "htp". Did you mean "http"?'],
    [{ ready: 'log:(' }, 'This is not a valid regular expression'],
    [{ ready: { tcp: 'db', log: 'up' } }, 'Give exactly one of: tcp, http,'],
    [{ waitOn: 'tcp:db:1' }, '"db" has no port 1.'],
    [{ waitOn: 'exit:migrat' }, 'There is no stub named "migrat". Did you mean "migrate"?'],
    [{ waitOn: 'exit:db' }, '"db" is not meant to end. Give it "once: true".'],
    [{ waitOn: 'log:app:up' }, '"app" cannot wait for itself to start.'],
    [{ volumes: { pg: './pg' } }, 'Files of this machine go under "files".'],
    [{ files: { '../a': 'stubs.yml' } }, 'This leads out of the working folder.'],
    [{ files: ['gone.txt'] }, 'stubs.app.files[0]: Cannot read gone.txt.'],
    [{ stopSignal: 'gently' }, 'Expected a signal, such as SIGINT'],
    [{ once: true, restart: true }, 'A job is never restarted.'],
  ])('refuses %j with its place', async (keys, message) => {
    const problems = await problemsOf(withApp(keys));
    expect(problems).toEqual([expect.stringContaining(message)]);
    expect(problems[0]).toMatch(/^stubs\.yml:\d+:\d+: /);
  });

  it('refuses a cycle that references make', async () => {
    const stubs = {
      a: service({ port: 'auto', env: { B: '{{ .STUB_B_URL }}' } }),
      b: service({ port: 'auto', waitOn: 'tcp:a' }),
    };
    expect(await problemsOf({ stubs })).toEqual([
      expect.stringContaining('wait for each other: a -> b -> a'),
    ]);
  });

  it("knows its own port and another service's by their container ports", async () => {
    const { config } = await appOf({
      containerPort: 8080,
      ready: 'http://localhost:8080/up',
      waitOn: { tcp: 'db:81', timeout: '2m' },
    });
    expect(config.ready).toMatchObject([{ http: { host: 'app', port: 'Main' }, path: '/up' }]);
    expect(config.waitOn).toMatchObject([{ tcp: { host: 'db', port: 'admin' }, timeoutMs: 120_000 }]);
  });
});

it.each([
  ['{{ .A }}/x', '<VALUE/x>'],
  ["'{{ .A }}/$x' {{.A}}", '<VALUE/$x><VALUE>'],
  [`"it's {{ .A }}" \\'{{ .A }}`, "<it's VALUE><'VALUE>"],
  [`'{"a": {"b": "{{ .A }}"}}'`, '<{"a": {"b": "VALUE"}}>'],
  [`"$(printf %s '{{ .A }}')" "$(printf %s "{{ .A }}")"`, '<VALUE><VALUE>'],
  ['$(( {{ .N }} << 1 )) {{ .A }}', '<6><VALUE>'],
  ["a # it's\nprintf '<%s>' {{ .A }}", '<a><VALUE>'],
  ["a; cat <<END\nit's {{ .A }}\nEND", "<a>it's VALUE\n"],
])('gives a shell the value in %j as one word, and never as a command', (words, printed) => {
  const value = `a  "b' $(echo c) *`;
  const [shell, ...args] = wordsOf(`printf '<%s>' ${words}`);
  const output = execFileSync(shell, args, { env: { ...process.env, A: value, N: '3' }, encoding: 'utf8' });
  expect(output).toBe(printed.replaceAll('VALUE', value));
});

describe('a build', () => {
  const manifest = { runtime: 'docker', stubs: { app: { kind: 'service', build: '.' } } };
  const files = {
    'stubs.yml': manifestText(manifest),
    Dockerfile: 'FROM scratch',
    '.dockerignore': '\uFEFFnotes\r\n!notes/kept.txt\r\n*.yml\r\nDockerfile\r\n',
    'app.js': '1',
    'notes/kept.txt': '',
    'notes/private.txt': '',
    'stubctl-results/old/results.json': '',
  };
  const containerOf = async (folder) => (await load('', { folder })).stubs[0].config.program.container;

  it('sends what .dockerignore leaves, and changes its tag only with that', async () => {
    const folder = folderWith(files);
    const { image, build } = await containerOf(folder);
    expect(build.paths).toEqual(['.dockerignore', 'Dockerfile', 'app.js', 'notes/kept.txt']);
    writeFileSync(join(folder, 'notes/private.txt'), 'edited');
    expect((await containerOf(folder)).image).toBe(image);
    writeFileSync(join(folder, 'app.js'), '2');
    const edited = await containerOf(folder);
    chmodSync(join(folder, 'app.js'), 0o755);
    expect(new Set([image, edited.image, (await containerOf(folder)).image]).size).toBe(3);
  });

  it('needs its Dockerfile', async () => {
    expect(await problemsOf(manifest)).toEqual([
      expect.stringContaining('stubs.app.build: There is no Dockerfile.'),
    ]);
  });
});

describe('the text of a probe', () => {
  const names = { self: 'app', stubs: ['app', 'db'] };

  it.each([
    ['tcp', '', { tcp: { host: 'app' } }],
    ['tcp', '8080', { tcp: { host: 'app', port: 8080 } }],
    ['tcp', 'db', { tcp: { host: 'db' } }],
    ['tcp', '[::1]:5432', { tcp: { host: '::1', port: 5432 } }],
    ['http', '/up?deep=1', { http: { host: 'app' }, path: '/up?deep=1', secure: false }],
    ['http', 'db:admin', { http: { host: 'db', port: 'admin' }, path: '/', secure: false }],
    ['http', 'https://shop.test/up', { http: { host: 'shop.test', port: 443 }, path: '/up', secure: true }],
    ['log', 'db:ready: yes', { log: 'ready: yes', stub: 'db' }],
    ['log', 'status: up', { log: 'status: up', stub: 'app' }],
    ['exit', '', { exit: 'app' }],
  ])('reads %s:%s', (type, text, target) => {
    expect(parseTarget(type, text, names)).toEqual(target);
  });

  it('is a stub, or has a port, or is refused in words', () => {
    const text = fc.array(fc.constantFrom('db', 'x', ':', '/', '80', '99999', ' ', '[', ']', '?', 'http'));
    fc.assert(
      fc.property(fc.constantFrom('tcp', 'http', 'https'), text, (type, parts) => {
        let target;
        try {
          target = parseTarget(type, parts.join(''), names);
        } catch (error) {
          return error instanceof ProbeError;
        }
        const { host, port } = target.tcp ?? target.http;
        return names.stubs.includes(host) || (port >= 1 && port <= 65_535);
      }),
    );
  });
});
