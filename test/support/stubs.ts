import { join } from 'node:path';
import { vi } from 'vitest';
import { silent } from '../../src/base/progress.js';
import { fieldsOf } from '../../src/environment/addresses.js';
import { askWorker } from '../../src/environment/control.js';
import { down } from '../../src/environment/down.js';
import { logsOf } from '../../src/environment/logs.js';
import { environmentStatus } from '../../src/environment/status.js';
import { up } from '../../src/environment/up.js';
import { LocalRuntime } from '../../src/runtimes/local/runtime.js';
import { load } from './manifest.js';

/** Retries `check` until it stops throwing. */
export const eventually = (check, timeout = 30_000) => vi.waitFor(check, { timeout, interval: 50 });

/** Brings a manifest up on the local runtime, as real processes. Takes the options of `load`. */
export async function startStubs(written, options = {}) {
  const runtime = new LocalRuntime(silent);
  const manifest = await load(written, options);
  const { name } = manifest.target;
  const { environment } = await up(runtime, manifest, { stubs: options.stubs });
  const refresh = async () => Object.assign(environment, { record: await environment.site.load() });
  const status = async (stub) =>
    (await environmentStatus(environment, 'local')).stubs.find((s) => s.name === stub);
  return {
    name,
    environment,
    status,
    /** Endpoints and credentials: `url`, `accessKey` and so on. */
    fields: (stub) => fieldsOf(environment.record.stubs[stub]),
    /** `{ ca, cert, key }` for a client. */
    tls: (stub) => environment.record.stubs[stub].tls,
    dataDir: (stub) => join(process.env.STUBCTL_HOME, 'local', name, 'data', `${stub}.worker`),
    control: (stub, path, call = {}) => askWorker(environment, stub, { path, ...call }),
    /** Hands the worker these values, past the checks of `stubctl set`. Keys that are left out are unset. */
    async tune(stub, values) {
      const known = Object.keys(await askWorker(environment, stub, { path: '/tuning' }));
      const keys = Object.fromEntries(known.map((key) => [key, { value: values[key] }]));
      return askWorker(environment, stub, {
        method: 'PATCH',
        path: '/tuning',
        body: { keys, description: 'test' },
      });
    },
    async logs(stub) {
      const lines = [];
      for await (const { line } of logsOf(environment, [stub], {})) lines.push(line);
      return lines;
    },
    /** `kill -9`, and waits until the stub is back. */
    async crash(stub) {
      const { pid } = await status(stub);
      process.kill(pid, 'SIGKILL');
      await eventually(async () => {
        const now = await status(stub);
        if (now.pid === pid || !['ready', 'finished'].includes(now.state))
          throw new Error(`${stub} is ${now.state}`);
      });
    },
    stop: (...stubs) => down(runtime, name, { stubs }).then(refresh),
    start: () => up(runtime, manifest, { stubs: options.stubs }).then(refresh),
    down: () => down(runtime, name, { volumes: true }),
  };
}
