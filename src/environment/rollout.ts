import { allEnded, oneAtATime } from '../base/concurrency.js';
import type { Progress } from '../base/progress.js';
import type { Probe } from '../stubs/needs.js';
import type { Change } from './changes.js';
import type { Environment } from './control.js';
import { launchesOf, type Placement, peersOf } from './launches.js';
import { place, type Surroundings } from './place.js';
import type { StubPlan } from './plan.js';
import { DEFAULT_READY_TIMEOUT_MS, Readiness } from './readiness.js';
import { type StubRecord, stubTable } from './record.js';
import { type Launch, PortBusyError, type ProcessId, type Site } from './runtime.js';
import { fingerprintOf } from './secrets.js';
import { processIds } from './status.js';
import { filled, wiredVariables } from './wiring.js';

/** A port that was free when it was dealt can be gone by the time that it is bound. */
const PORT_ATTEMPTS = 3;

/**
 * One `up`'s changes as a transaction. What a stub replaces is only stopped until `commit`, so that `undo` can
 * bring it back. If the CLI is killed between the two, the next `up` or `down` sweeps what the record does not know.
 */
export class Rollout {
  private readonly environment: Environment;
  private readonly formerStubs: Record<string, StubRecord>;
  private readonly created: ProcessId[] = [];
  private readonly retired: ProcessId[] = [];
  private readonly inTurn = oneAtATime();

  constructor(
    private readonly site: Site,
    private readonly around: Surroundings,
    private readonly progress: Progress,
  ) {
    this.environment = { site, record: around.record };
    this.formerStubs = stubTable(around.record.stubs);
  }

  /** Starts each stub as soon as those that it depends on answer. Marks in `changes` what else had to be replaced. */
  async apply(plans: StubPlan[], changes: Change[], interrupt?: AbortSignal): Promise<void> {
    // First, so that two stubs can swap ports.
    const outgoing = changes.filter(({ action }) => action !== 'keep');
    await Promise.all(outgoing.map(({ stub }) => this.retire(stub)));

    const failure = new AbortController();
    const signal = interrupt ? AbortSignal.any([interrupt, failure.signal]) : failure.signal;
    const pending = new Map<string, Promise<void>>();
    const announce = () =>
      pending.size > 0 && this.progress.working(`Starting ${[...pending.keys()].join(', ')}`);
    const bringUp = async (plan: StubPlan) => {
      await Promise.all(plan.dependsOn.map((name) => pending.get(name)));
      signal.throwIfAborted();
      await this.converge(
        plan,
        changes.find(({ stub }) => stub === plan.name),
        signal,
      );
      pending.delete(plan.name);
      announce();
    };
    for (const plan of plans)
      pending.set(
        plan.name,
        bringUp(plan).catch((error) => failure.abort(error)),
      );
    announce();
    await Promise.all(pending.values());
    signal.throwIfAborted();
  }

  async commit(): Promise<void> {
    await this.save();
    await Promise.all(this.retired.map((id) => this.site.remove(id)));
  }

  /** `wereRunning` tells which of the retired processes to start again. */
  async undo(wereRunning: (id: ProcessId) => boolean): Promise<void> {
    await Promise.all(this.created.map((id) => this.site.remove(id)));
    const added = new Set(this.created.map(({ stub }) => stub).filter((stub) => !this.formerStubs[stub]));
    await Promise.all([...added].map((stub) => this.site.removeData(stub)));
    this.around.record.stubs = this.formerStubs;
    await this.save();
    for (const id of this.retired.filter(wereRunning)) await this.site.start(id);
  }

  private async converge(plan: StubPlan, change: Change | undefined, signal: AbortSignal): Promise<void> {
    const { record, addresses } = this.around;
    const current = record.stubs[plan.name];
    if (current && change?.action === 'keep') {
      if (current.wiring === fingerprintOf(peersOf(plan.dependsOn, record, addresses))) {
        return this.readiness(plan, current, signal, true).untilReady();
      }
      change.action = 'replace';
      await this.retire(plan.name);
    }
    for (let attempt = 1; ; attempt++) {
      const placement = { ...(await place(plan, this.around, current)), folders: this.site.folders };
      try {
        return await this.launch(placement, signal);
      } catch (error) {
        if (!(error instanceof PortBusyError) || attempt === PORT_ATTEMPTS) throw error;
        await Promise.all(processIds(plan.name, placement.stub).map((id) => this.site.remove(id)));
      }
    }
  }

  private async launch(placement: Placement, signal: AbortSignal): Promise<void> {
    const { plan, stub } = placement;
    const ids = processIds(plan.name, stub);
    this.created.push(...ids);
    const create = (launch: Launch) =>
      this.site.create({ ...launch, savedData: this.around.savedData?.(launch) });
    await allEnded(launchesOf(placement).map(create));
    this.around.record.stubs[plan.name] = stub;
    await this.save();
    await this.probe(placement, plan.server?.waitOn, signal);
    const readiness = this.readiness(plan, stub, signal, false);
    for (const role of stub.roles) {
      signal.throwIfAborted();
      await allEnded(ids.filter((id) => id.role === role).map((id) => this.site.start(id)));
      if (role === 'server' && plan.server?.readyCommand)
        await readiness.untilSucceeds(plan.server.readyCommand);
    }
    await readiness.untilReady();
    await this.probe(placement, plan.server?.ready, signal);
  }

  private async probe(placement: Placement, probes: Probe[] | undefined, signal: AbortSignal): Promise<void> {
    const { plan, stub, addresses } = placement;
    const [id] = processIds(plan.name, stub);
    if (!probes || !plan.server || !id) return;
    const variables = wiredVariables(plan.server, placement, id);
    const hasFile = (path: string) => this.site.hasFile?.(id, filled(path, variables));
    await this.readiness(plan, stub, signal, false).untilPassed(probes, { bind: addresses.bind, hasFile });
  }

  private readiness(
    plan: StubPlan,
    stub: StubRecord,
    signal: AbortSignal,
    mayHaveRestarted: boolean,
  ): Readiness {
    const timeoutMs = plan.readyTimeoutMs ?? DEFAULT_READY_TIMEOUT_MS;
    return new Readiness(this.environment, [plan.name, stub], { timeoutMs, signal, mayHaveRestarted });
  }

  private async retire(name: string): Promise<void> {
    const stub = this.around.record.stubs[name];
    if (!stub || stub.stopped) return;
    const ids = processIds(name, stub);
    this.retired.push(...ids);
    this.around.record.stubs[name] = { ...stub, stopped: true };
    await Promise.all(ids.map((id) => this.site.stop(id)));
  }

  /** One at a time, or an older record could land last. */
  private save(): Promise<void> {
    return this.inTurn(() => this.site.save(this.around.record));
  }
}
