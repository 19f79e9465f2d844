import { messageOf, UsageError } from '../base/errors.js';
import { parseDurationMs } from '../base/units.js';
import { type Actor, checkOwner, openEnvironment } from '../environment/access.js';
import type { Environment } from '../environment/control.js';
import type { StubRecord } from '../environment/record.js';
import type { Runtime } from '../environment/runtime.js';
import { readTuning, resetLive, setLive } from '../environment/set.js';
import { environmentStatus } from '../environment/status.js';
import { tuningAsJson } from '../environment/tuning.js';
import { checkStubNames } from '../manifest/names.js';
import type { StubReport } from '../report/report.js';
import { kinds } from '../stubs/registry.js';
import type { Tuning } from '../worker/tuner.js';
import { Refusal } from './exchange.js';
import { Monitor } from './monitor.js';
import type { EnvironmentView, TuningView } from './views.js';

/** One stub of the environment as it is now. */
export interface Subject {
  environment: Environment;
  name: string;
  stub: StubRecord;
}

function tuningView({ stub }: Subject, tuning: Tuning): TuningView {
  const schemas = kinds.find(({ name }) => name === stub.kind)?.keys ?? {};
  const keys = Object.entries(tuningAsJson(tuning)).map(([key, tuned]) => {
    const { description } = Object(schemas[key]);
    return [key, { ...tuned, description }];
  });
  return { keys: Object.fromEntries(keys) };
}

/** One environment, as one person may see and change it. Its record is read anew each time, so a later `up` shows. */
export class Desk {
  private readonly monitors = new Map<string, Monitor>();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
    private readonly actor: Actor,
  ) {}

  async overview(): Promise<EnvironmentView> {
    const environment = await openEnvironment(this.runtime, this.name);
    const { stubs: records } = environment.record;
    const status = await environmentStatus(environment, this.runtime.name);
    const stubs = status.stubs.map(async (stub) => {
      const record = records[stub.name] as StubRecord;
      const glance = await this.monitor(stub.name, record).glance(environment, record);
      return { ...stub, ...glance, measured: record.roles.includes('worker') };
    });
    return {
      ...status,
      host: this.runtime.remoteHost,
      readOnly: this.objection(environment),
      stubs: (await Promise.all(stubs)).sort((a, b) => a.name.localeCompare(b.name)),
    };
  }

  async subject(name: string, { changing = false } = {}): Promise<Subject> {
    const environment = await openEnvironment(this.runtime, this.name);
    const objection = changing && this.objection(environment);
    if (objection) throw new Refusal(403, objection);
    checkStubNames([name], Object.keys(environment.record.stubs));
    return { environment, name, stub: environment.record.stubs[name] as StubRecord };
  }

  report({ environment, name, stub }: Subject, spanMs: number): Promise<StubReport> {
    return this.monitor(name, stub).report(environment, stub, spanMs);
  }

  async tuning(subject: Subject): Promise<TuningView> {
    return tuningView(subject, await readTuning(subject.environment, subject.name));
  }

  async set(subject: Subject, settings: string[], duration?: string): Promise<TuningView> {
    const forMs = duration === undefined ? undefined : parseDurationMs(duration);
    if (duration !== undefined && !forMs)
      throw new UsageError(`Give a duration with its unit, such as 30s or 2m, not "${duration}".`);
    return tuningView(subject, await setLive(subject.environment, subject.name, { settings, forMs }));
  }

  async reset(subject: Subject): Promise<TuningView> {
    return tuningView(subject, await resetLive(subject.environment, subject.name));
  }

  private monitor(name: string, { instance }: StubRecord): Monitor {
    const known = this.monitors.get(name);
    const monitor = known?.instance === instance ? known : new Monitor(name, instance);
    this.monitors.set(name, monitor);
    return monitor;
  }

  private objection({ record }: Environment): string | undefined {
    try {
      checkOwner(this.runtime, record, this.actor);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
}
