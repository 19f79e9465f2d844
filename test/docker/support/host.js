// The Docker hosts of the sandbox that test/docker/run makes.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { untilAnswers } from '../../../bench/support/processes.js';

const sandbox = process.env.TEST_SANDBOX;
if (!sandbox) throw new Error('These tests need their sandbox. Run them with "npm run test:docker".');

const run = async (program, args, options) =>
  (await promisify(execFile)(program, args, { maxBuffer: 1 << 28, ...options })).stdout.trim();

const folderOf = (number) => join(sandbox, `host-${number}`);

class Host {
  constructor(number) {
    this.folder = folderOf(number);
    this.address = `10.77.${number}.2`;
    /** The client's own address, as the host and its containers reach it. */
    this.clientAddress = `10.77.${number}.1`;
    this.clientInterface = `host${number}`;
    /** For `--host`. The sandbox's home holds the key and the known hosts. */
    this.url = `ssh://root@${this.address}`;
    this.urlWithoutForwarding = `${this.url}:2222`;
    /** For `DOCKER_HOST`. */
    this.socket = `unix://${this.folder}/docker.sock`;
    this.pid = Number(readFileSync(join(this.folder, 'pid'), 'utf8'));
  }

  /** The words that, put before a command, run it on the host. */
  get enter() {
    return ['nsenter', `--target=${this.pid}`, '--net', '--mount', '--uts', '--pid', '--'];
  }

  /** Runs a command on the host, demands success, and gives its output. */
  run(...command) {
    return run(this.enter[0], [...this.enter.slice(1), ...command]);
  }

  /** Starts a server on the host's network, and gives the child process. */
  serve(...command) {
    return spawn('nsenter', [`--target=${this.pid}`, '--net', '--', ...command], { stdio: 'ignore' });
  }

  /** Listens on a port, as a program of the host's own would. */
  async occupyPort(port) {
    // Among the host's processes, where a signal to nsenter would not reach it. So it ends with its input.
    const script = `net.createServer().listen(${port}, '0.0.0.0'); process.stdin.resume().on('end', process.exit)`;
    const child = spawn(this.enter[0], [...this.enter.slice(1), 'node', '-e', script]);
    await untilAnswers(() => this.run('sh', '-c', `ss -Hltn 'sport = :${port}' | grep -q .`));
    return { port, release: () => child.stdin.end() && once(child, 'exit') };
  }

  /** Runs Docker's own client against the host's engine. */
  docker(...args) {
    return run('docker', ['--host', this.socket, ...args], { env: { ...process.env, DOCKER_BUILDKIT: '0' } });
  }

  /** What `docker inspect` says of one thing. */
  async inspect(name) {
    return JSON.parse(await this.docker('inspect', name))[0];
  }

  /**
   * Builds an image. Its context holds `files` (path to content, all executable) and `copies` (path to a file or
   * folder of this machine). `FROM test/node` gives Node.js and its C library, but no shell, so RUN cannot be used.
   */
  async buildImage(tag, dockerfile, { files = {}, copies = {} } = {}) {
    const context = mkdtempSync(join(tmpdir(), 'image-'));
    const place = (path) => {
      mkdirSync(dirname(join(context, path)), { recursive: true });
      return join(context, path);
    };
    for (const [path, content] of Object.entries({ ...files, Dockerfile: dockerfile }))
      writeFileSync(place(path), content, { mode: 0o755 });
    for (const [path, source] of Object.entries(copies)) await run('cp', ['-RL', source, place(path)]);
    await this.docker('build', '--quiet', '--tag', tag, context);
    return tag;
  }

  /** The names of an environment's containers, networks and volumes. */
  async traces(environment) {
    const lists = [
      ['ps', '--all', '--format={{.Names}}'],
      ['network', 'ls', '--format={{.Name}}'],
      ['volume', 'ls', '--format={{.Name}}'],
    ];
    const names = (await Promise.all(lists.map((list) => this.docker(...list)))).join('\n').split('\n');
    return names.filter((name) => name.split('.')[1] === environment).sort();
  }

  /** Only for a host from `startHost`. */
  async restartEngine(signal = 'TERM') {
    const enginePid = () => this.run('cat', '/run/docker.pid');
    const before = await enginePid();
    await this.run('kill', `-${signal}`, before);
    await untilAnswers(async () => {
      if ((await enginePid()) === before) throw new Error('The engine has not restarted.');
      await this.docker('version');
    });
  }

  /** Only for a host from `startHost`. */
  stop() {
    process.kill(this.pid, 'SIGKILL');
  }
}

/** Shared by all test files, which run at once: give environments, images and fixed ports names of your own. */
export const host = new Host(0);

function claimNumber(number = 1) {
  try {
    mkdirSync(folderOf(number));
    return number;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    return claimNumber(number + 1);
  }
}

/** Another host, for tests that would disturb the shared one. It takes a few seconds. */
export async function startHost() {
  const number = claimNumber();
  await run('bash', [join(import.meta.dirname, '../harness/start-host'), String(number)]);
  return new Host(number);
}
