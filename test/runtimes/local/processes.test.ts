import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { silent } from '../../../src/base/progress.js';
import { down } from '../../../src/environment/down.js';
import { startTimeIn } from '../../../src/runtimes/local/identity.js';
import { readLog } from '../../../src/runtimes/local/log-reader.js';
import { LogWriter } from '../../../src/runtimes/local/log-writer.js';
import { LocalRuntime } from '../../../src/runtimes/local/runtime.js';
import { folderWith } from '../../support/folder.js';
import { kinds } from '../../support/kinds.js';
import { isRunning } from '../../support/processes.js';
import { eventually, startStubs } from '../../support/stubs.js';

const STAY = 'require("fs").writeFileSync("data/ready", ""); setInterval(() => {}, 1000);';
const startScript = (code, options = {}) =>
  startStubs({ stubs: { a: { kind: 'script', code } } }, { kinds, ...options });
const startWorker = () => startStubs({ stubs: { a: { kind: 's3', buckets: ['one'] } } });
const folderOf = (name) => join(process.env.STUBCTL_HOME, 'local', name);

function stateOf({ name }) {
  const [only] = readdirSync(join(folderOf(name), 'processes'));
  const file = join(folderOf(name), 'processes', only, 'state.json');
  return { file, ...JSON.parse(readFileSync(file, 'utf8')) };
}

describe('down', () => {
  it('ends a process that ignores SIGTERM, and what it started', async () => {
    const stubs = await startScript(`
      process.on('SIGTERM', () => {});
      console.log(require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid);
      ${STAY}`);
    const { keeper, child } = stateOf(stubs);
    await eventually(async () => expect(await stubs.logs('a')).not.toEqual([]));
    const pids = [keeper.pid, child.pid, Number((await stubs.logs('a'))[0])];
    expect(pids.filter(isRunning)).toEqual(pids);
    await stubs.down();
    expect(pids.filter(isRunning)).toEqual([]);
  });

  it('ends a process whose keeper was killed', async () => {
    const stubs = await startScript(STAY);
    const { keeper, child } = stateOf(stubs);
    process.kill(keeper.pid, 'SIGKILL');
    await eventually(async () => expect((await stubs.status('a')).state).toBe('failed'));
    expect(isRunning(child.pid)).toBe(true);
    await stubs.down();
    expect(isRunning(child.pid)).toBe(false);
  });

  it('never signals a process id that was given to another', async () => {
    const stubs = await startScript(STAY);
    const { file, ...state } = stateOf(stubs);
    for (const { pid } of [state.keeper, state.child]) process.kill(pid, 'SIGKILL');
    // Some systems give a start time only to the second.
    await new Promise((resolve) => setTimeout(resolve, 1100));
    const stranger = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { detached: true });
    onTestFinished(() => stranger.kill());
    const reused = (identity) => ({ ...identity, pid: stranger.pid });
    writeFileSync(
      file,
      JSON.stringify({ ...state, keeper: reused(state.keeper), child: reused(state.child) }),
    );
    await stubs.down();
    expect(isRunning(stranger.pid)).toBe(true);
  });

  it('clears a damaged record, and leaves one from a newer release alone', async () => {
    const stubs = await startScript(STAY);
    const { child } = stateOf(stubs);
    const record = join(folderOf(stubs.name), 'environment.json');
    writeFileSync(record, '{"format": 99}');
    await expect(stubs.down()).rejects.toThrow('has format 99. Upgrade stubctl');
    writeFileSync(record, '{"form');
    await expect(down(new LocalRuntime(silent), stubs.name)).rejects.toThrow('is damaged');
    await stubs.down();
    expect([isRunning(child.pid), existsSync(record)]).toEqual([false, false]);
  });
});

describe('a worker', () => {
  it('ends with its keeper, and up brings it back at the same address', async () => {
    const stubs = await startWorker();
    const { url } = stubs.fields('a');
    const { keeper, child } = stateOf(stubs);
    process.kill(keeper.pid, 'SIGKILL');
    await eventually(() => expect(isRunning(child.pid)).toBe(false));
    await stubs.start();
    expect(await stubs.status('a')).toMatchObject({ state: 'ready', endpoints: { url } });
  });

  it('refuses its control API without the token, and ends when its folder is deleted', async () => {
    const stubs = await startWorker();
    const { keeper, child } = stateOf(stubs);
    const { controlPort } = stubs.environment.record.stubs.a;
    expect((await fetch(`http://127.0.0.1:${controlPort}/status`)).status).toBe(401);
    expect(statSync(join(folderOf(stubs.name), 'environment.json')).mode & 0o077).toBe(0);
    rmSync(folderOf(stubs.name), { recursive: true });
    await eventually(() => expect([keeper.pid, child.pid].filter(isRunning)).toEqual([]));
  });
});

describe('up', () => {
  it("shows a failing stub's last log lines, and undoes the others", async () => {
    const stubs = {
      good: { kind: 'script', code: STAY },
      bad: { kind: 'script', dependsOn: 'good', code: 'console.error("no licence"); process.exit(3)' },
    };
    const error = await startStubs({ name: 'failing', stubs }, { kinds }).catch((thrown) => thrown);
    expect(error.message).toMatch(
      /^"bad" did not start: its server exited with code 3\. Its last log lines:\n {2}no licence/,
    );
    expect(existsSync(folderOf('failing'))).toBe(false);
  });

  it('runs a job once, with its files, and again only when it is named', async () => {
    const code = 'const fs = require("fs"); fs.appendFileSync("data/out", fs.readFileSync(process.argv[1]))';
    const manifest = { name: 'job', stubs: { a: { kind: 'script', once: true, file: 'in.txt', code } } };
    const runAndRead = async (named) => {
      const stubs = await startStubs(manifest, { kinds, files: { 'in.txt': 'x' }, stubs: named });
      await eventually(async () => expect((await stubs.status('a')).state).toBe('finished'));
      return readFileSync(join(folderOf('job'), 'data', 'a.server', 'out'), 'utf8');
    };
    expect([await runAndRead([]), await runAndRead([]), await runAndRead(['a'])]).toEqual(['x', 'x', 'xx']);
  });
});

describe('logs', () => {
  it('rotate between lines, within their limit, and a follower misses none', async () => {
    const folder = folderWith();
    const path = join(folder, 'output.log');
    const writer = new LogWriter(path, 100);
    const stop = new AbortController();
    const followed = [];
    const following = (async () => {
      for await (const line of readLog(path, { follow: stop.signal })) followed.push(line);
    })();
    const lines = Array.from({ length: 40 }, (_, index) => `line number ${index}`);
    for (const [index, line] of lines.entries()) {
      for (const part of [line, '\n']) writer.write(Buffer.from(part));
      if (index % 5 === 4) await eventually(() => expect(followed).toEqual(lines.slice(0, index + 1)));
    }
    stop.abort();
    await following;
    expect(readdirSync(folder).sort()).toEqual(['output.log', 'output.log.1', 'output.log.2']);
    const kept = [];
    for await (const line of readLog(path, { tail: 10 })) kept.push(line);
    expect(kept).toEqual(lines.slice(-10));
  });
});

it("reads a start time whatever the program's name holds", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a )(Z1') }), fc.nat(), (name, ticks) => {
      const stat = (state) => `12 (${name}) ${state} ${'0 '.repeat(18)}${ticks} 0 0`;
      expect([startTimeIn(stat('S')), startTimeIn(stat('Z'))]).toEqual([String(ticks), undefined]);
    }),
  );
});
