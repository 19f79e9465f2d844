import { pathToFileURL } from 'node:url';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { hasCode, messageOf, StubctlError } from '../base/errors.js';
import { bundleFile } from '../base/package.js';
import { createContext } from './context.js';
import { createControlServer } from './control.js';
import { listenOn } from './listen.js';
import { Running } from './running.js';
import { EXIT_PORT_BUSY, type WorkerSpec, type WorkerStatus } from './spec.js';
import type { StartWorker } from './worker.js';

/** Shorter than the time after which a runtime kills. */
const STOP_GRACE_MS = 4000;

export function createLog(): Logger {
  const options = { base: null, timestamp: stdTimeFunctions.isoTime };
  const formatters = { level: (level: string) => ({ level }) };
  return pino({ ...options, formatters }, destination({ fd: 1, sync: true }));
}

function exitOn(error: unknown, log: Logger): never {
  const expected = error instanceof StubctlError || (error instanceof Error && 'syscall' in error);
  log.fatal(expected || !(error instanceof Error) ? {} : { stack: error.stack }, messageOf(error));
  process.exit(hasCode(error, 'EADDRINUSE') ? EXIT_PORT_BUSY : 1);
}

/** Makes this process the worker that `spec` describes, until a signal ends it. */
export async function runWorker(spec: WorkerSpec, folder: string): Promise<void> {
  const log = createLog();
  const stopping = new AbortController();
  let worker: Running | undefined;
  let finished = false;

  async function stop(): Promise<void> {
    if (stopping.signal.aborted) return;
    stopping.abort();
    setTimeout(() => process.exit(0), STOP_GRACE_MS);
    await worker?.stop();
    process.exit(0);
  }

  async function status(): Promise<WorkerStatus> {
    if (!worker) return { state: 'starting', stats: {} };
    return { state: finished ? 'finished' : 'ready', ...(await worker.status()) };
  }

  function finish(): void {
    finished = true;
    log.info('finished');
  }

  process.on('uncaughtException', (error) => exitOn(error, log));
  process.on('SIGTERM', stop).on('SIGINT', stop);
  // The local runtime's keeper holds a channel to us, so that we never outlive it.
  process.on('disconnect', stop);

  try {
    const control = createControlServer(spec.control.token, () => ({
      ...worker?.routes,
      'GET /status': status,
    }));
    await listenOn(control, spec.control.host, spec.control.port);
    const module: { start: StartWorker<unknown, unknown> } = await import(
      pathToFileURL(bundleFile(`${spec.module}.worker`)).href
    );
    const context = createContext(spec, { folder, log, finish, signal: stopping.signal });
    worker = await new Running(await module.start(spec.config, context), spec, context).begin();
    log.info('ready');
  } catch (error) {
    if (!stopping.signal.aborted) exitOn(error, log);
  }
}
