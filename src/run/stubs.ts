/// <reference lib="esnext.disposable" preserve="true" />
import { fieldsOf } from '../environment/addresses.js';
import { logsOf } from '../environment/logs.js';
import { chooseStubs } from '../environment/record.js';
import { setLive } from '../environment/set.js';
import { type EnvironmentStatus, environmentStatus } from '../environment/status.js';
import type { Variables } from '../environment/variables.js';
import type { Report } from '../report/report.js';
import type { Session } from './session/session.js';
import { variablesHere } from './steps/variables.js';

/** An environment that is up. */
export interface Stubs extends AsyncDisposable {
  readonly name: string;
  /** What a command under `stubctl run` gets: `STUB_PEOPLE_URL` and so on. */
  readonly env: Readonly<Record<string, string>>;
  /** Aborts when a service with `abortOnError` dies. */
  readonly signal: AbortSignal;
  /** A stub's endpoints and credentials: `url`, `accessKey` and so on. */
  stub(name: string): Record<string, string>;
  status(): Promise<EnvironmentStatus>;
  logs(stub: string): Promise<string[]>;
  /** As `stubctl set`: `set('people', { delay: '200ms' })`. */
  set(stub: string, values: Record<string, string | number>): Promise<void>;
  report(): Promise<Report>;
  /** Brings the folder `env.STUBCTL_SHARED` and the services' own up to date with each other, on Docker. */
  sync(): Promise<void>;
  /** Stops and removes all of it. It then throws if a service with `abortOnError` has died. Later calls do the same. */
  down(): Promise<void>;
}

export async function stubsOf(
  session: Session,
  { variables, aws, release }: { variables: Variables; aws?: boolean; release(): Promise<void> },
): Promise<Stubs> {
  const { environment, runtime } = session;
  const end = async () => {
    try {
      await session.look();
      await session.stop();
      await session.collect();
    } finally {
      await release();
    }
    session.death.throwIfAborted();
  };
  let ending: Promise<void> | undefined;
  const down = () => {
    ending ??= end();
    return ending;
  };
  return {
    name: session.name,
    env: await variablesHere(session, variables, aws),
    signal: session.death,
    stub: (name) =>
      Object.assign({}, ...chooseStubs(environment.record, [name]).map(([, stub]) => fieldsOf(stub))),
    status: () => environmentStatus(environment, runtime.name),
    async logs(stub) {
      const lines: string[] = [];
      for await (const { line } of logsOf(environment, [stub], {})) lines.push(line);
      return lines;
    },
    async set(stub, values) {
      await setLive(environment, stub, { settings: Object.entries(values).map((pair) => pair.join('=')) });
    },
    report: () => session.report(),
    sync: () => session.shared.sync(),
    down,
    [Symbol.asyncDispose]: down,
  };
}
