import { silent } from '../../../src/base/progress.js';
import { openDocker } from '../../../src/runtimes/docker/open.js';

/** The real runtime, in this process. `said` collects its progress. */
export async function runtimeAt(host) {
  const said = [];
  const say = (message) => said.push(message);
  const runtime = await openDocker({ host, progress: { ...silent, note: say, working: say } });
  return Object.assign(runtime, { said });
}

/** A launch of someone else's program: a Node.js script, in the image that has nothing else. */
export const scripted = (stub, script, more = {}) => ({
  stub,
  role: 'server',
  instance: 'one',
  program: { image: 'test/node', args: ['node', '-e', script] },
  env: {},
  files: [],
  ports: [],
  answersToName: true,
  restart: false,
  ...more,
});

export const groundwork = (...programs) => ({ programs, baseImage: 'test/node' });

export const FOR_EVER = "process.on('SIGTERM', () => process.exit(0)); setInterval(() => {}, 1e6);";

export async function collect(lines) {
  const all = [];
  for await (const line of lines) all.push(line);
  return all;
}

export const recordOf = (name, more = {}) => ({
  format: 1,
  name,
  owner: 'ada',
  createdAt: new Date().toISOString(),
  secret: 'the-secret',
  stubs: {},
  ...more,
});
