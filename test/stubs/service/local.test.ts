import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { eventually, startStubs } from '../../support/stubs.js';

const files = {
  'app.js': `
    const { env } = process;
    const startedAt = Date.now();
    const migrated = require('fs').existsSync(env.STUBCTL_SHARED + '/migrated');
    require('http').createServer((request, response) => {
      response.statusCode = Date.now() - startedAt < 400 ? 503 : 200;
      response.end(JSON.stringify({ env, migrated, words: process.argv.slice(2) }));
    }).listen(env.PORT, env.STUBCTL_BIND, () => console.log('listening'));`,
  'slow.js': `
    process.on('SIGINT', () => setTimeout(() => {
      require('fs').writeFileSync(process.env.STUBCTL_SHARED + '/flushed', 'yes');
      process.exit();
    }, 1200));
    require('fs').writeFileSync(process.env.STUBCTL_DATA + '/started', '');
    setInterval(() => {}, 1e6);`,
  'conf/test.ini': 'level=debug',
};

const service = (keys) => ({ kind: 'service', ...keys });

describe('services on the local runtime', () => {
  let stubs;
  let shared;
  let told;

  beforeAll(async () => {
    const manifest = {
      stubs: {
        people: { kind: 'http', tls: true },
        migrate: service({ once: true, command: 'sleep 0.3; touch "$STUBCTL_SHARED/migrated"' }),
        app: service({
          command: ['node', 'app.js', '{{ .PORT }}'],
          port: 'auto',
          env: { PEOPLE: '{{ .STUB_PEOPLE_URL }}/people', CONFIG: '{{ .STUBCTL_FILES }}/app.ini' },
          files: { 'app.ini': 'conf/test.ini', '/etc/only-in-a-container': 'app.js' },
          volumes: { 'up-loads': '/uploads' },
          waitOn: 'exit:migrate',
          ready: ['log:^listen', 'http:/health'],
          coverage: true,
        }),
        slow: service({
          command: 'node slow.js; true',
          stopSignal: 'INT',
          ready: 'file:{{ .STUBCTL_DATA }}/started',
        }),
        mortal: service({ command: 'until [ -e "$STUBCTL_SHARED/die" ]; do sleep 0.1; done; exit 3' }),
      },
    };
    stubs = await startStubs(manifest, { files });
    shared = stubs.environment.site.folders.shared('shared');
    told = await fetch(stubs.fields('app').url);
  });

  it('starts once the job has ended, counts once it answers, and knows where things are', async () => {
    expect(told.status).toBe(200);
    const { env, migrated, words } = await told.json();
    expect({ migrated, words }).toEqual({ migrated: true, words: [stubs.fields('app').port] });
    expect(env.PEOPLE).toBe(`${stubs.fields('people').url}/people`);
    expect(readFileSync(env.STUB_PEOPLE_CA_FILE, 'utf8')).toBe(stubs.tls('people').ca);
    expect(readFileSync(env.CONFIG, 'utf8')).toBe('level=debug');
    expect(readdirSync(env.STUBCTL_VOLUME_UP_LOADS)).toEqual([]);
    expect((await stubs.status('migrate')).state).toBe('finished');
  });

  it('stays down when it dies', async () => {
    writeFileSync(join(shared, 'die'), '');
    await eventually(async () =>
      expect(await stubs.status('mortal')).toMatchObject({
        reason: 'its server exited with code 3',
        restarts: 0,
      }),
    );
  });

  it('gives a program under a shell its time to end, and collects coverage', async () => {
    await stubs.stop();
    expect(readFileSync(join(shared, 'flushed'), 'utf8')).toBe('yes');
    const [file] = readdirSync(join(shared, 'coverage/app'));
    expect(readFileSync(join(shared, 'coverage/app', file), 'utf8')).toContain('/app.js"');
  });
});

it.concurrent.each([
  [
    { command: 'echo warming; sleep 600', port: 'auto', readyTimeout: '5s' },
    /^"app" waited 5s for "tcp": connect ECONNREFUSED.* Its last log lines:\n {2}warming$/,
  ],
  [
    { command: 'echo no config; exit 4', port: 'auto' },
    /exited with code 4\. Its last log lines:\n {2}no config$/,
  ],
  [{ command: 'true', once: true, ready: 'file:never' }, /ended before "file:never" passed/],
  [{ command: ['no-such-program'] }, /"no-such-program" is not on the PATH/],
  [{ image: 'postgres' }, /"app" has no "command", which the local runtime needs/],
])('says why %j did not start', async (keys, message) => {
  await expect(startStubs({ stubs: { app: service(keys) } })).rejects.toThrow(message);
});

it('does not start after a job that failed', async () => {
  const stubs = {
    migrate: service({ once: true, command: 'sleep 0.5; echo no such table; exit 1' }),
    app: service({ command: 'sleep 30', waitOn: 'exit:migrate' }),
  };
  await expect(startStubs({ stubs })).rejects.toThrow(
    /^"migrate" .*code 1\. Its last log lines:\n {2}no such table$/,
  );
});
