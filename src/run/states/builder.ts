import { join } from 'node:path';
import { messageOf, StubctlError } from '../../base/errors.js';
import { copyTree } from '../../base/files.js';
import { formatDuration } from '../../base/units.js';
import { lacking } from '../../environment/runtime.js';
import { fingerprintOf } from '../../environment/secrets.js';
import { processIds } from '../../environment/status.js';
import type { State, Variant } from '../model.js';
import type { SuiteResult } from '../results/results.js';
import type { Session } from '../session/session.js';
import { runSteps } from '../steps/step.js';
import { waitFor } from '../steps/wait.js';
import { within } from '../time.js';
import { openSession, transcribe, type Workplace } from '../workplace.js';
import { keyOf } from './key.js';
import { pruneStates } from './prune.js';
import { findState, KEPT_UNUSED_MS, partName, type SavedState, SHARED_PART, storeState } from './store.js';

export class StateError extends StubctlError {
  constructor(
    message: string,
    /** Of the environment in which it was being built. */
    readonly remains: Pick<SuiteResult, 'stubs' | 'environment'>,
  ) {
    super(message);
  }
}

interface Order {
  state: State;
  variant: Variant;
  key: string;
  from?: SavedState;
}

const jobsOf = ({ plan }: Session) =>
  plan.stubs.filter(({ server }) => server?.runsOnce).map(({ name }) => name);

/** The states of one run. Each is built at most once, however many suites wait for it. */
export class States {
  private readonly obtained = new Map<string, Promise<SavedState>>();
  private readonly keys = new Map<State, Promise<string>>();

  constructor(private readonly workplace: Workplace) {}

  async obtain(state: State, variant: Variant): Promise<SavedState> {
    const from = state.parent && (await this.obtain(state.parent, variant));
    const { access, project } = this.workplace;
    const runtime = await access.runtimeFor(variant.manifest.target);
    const ownKey = this.keys.get(state) ?? keyOf(state, variant, runtime, project.file.folder);
    this.keys.set(state, ownKey);
    // A parent that was built again may hold other data, though its inputs are the same.
    const key = fingerprintOf([await ownKey, from?.createdAt]).slice(0, 16);
    const obtaining = this.obtained.get(key) ?? this.findOrBuild({ state, variant, key, from });
    this.obtained.set(key, obtaining);
    return obtaining;
  }

  private async findOrBuild(order: Order): Promise<SavedState> {
    const { cache, access, project } = this.workplace;
    const { name } = order.state;
    const found = cache ? await findState(name, order.key) : undefined;
    if (found) return found;
    const startedAt = Date.now();
    await this.build(order);
    access.options.progress.note(`Built the state "${name}" in ${formatDuration(Date.now() - startedAt)}.`);
    await pruneStates({ project: project.file.folder, unusedForMs: KEPT_UNUSED_MS });
    const built = await findState(name, order.key);
    if (!built) throw new StubctlError(`The state "${name}" was removed as soon as it was built. Run again.`);
    return built;
  }

  private async build(order: Order): Promise<void> {
    const { workplace } = this;
    const { signal } = workplace;
    const { state, variant, key, from } = order;
    const label = `state ${state.name}`;
    const folder = join(workplace.folder, '_states', `${state.name}.${key}`);
    const { manifest } = variant;
    const session = await openSession(workplace, label, { manifest, stubs: state.stubs, from, folder });
    if (!session.environment.site.saveData) lacking('save a state');
    let [isSetUp, kept] = [false, false];
    try {
      await session.start(signal);
      await this.setUp(session, order, label);
      isSetUp = true;
      await session.stop();
      await session.collect();
      await this.save(session, order);
    } catch (error) {
      signal.throwIfAborted();
      // The logs may be out of reach for the same reason, and it is the first error that tells it.
      const stubs = await session.collect().catch(() => []);
      kept = Boolean(workplace.keep) && !isSetUp;
      const remains = { stubs, ...(kept && { environment: { ...session.manifest.target, kept } }) };
      throw new StateError(`The state "${state.name}" was not built. ${messageOf(error)}`, remains);
    } finally {
      await (kept ? session.keep() : session.remove());
    }
  }

  private setUp(session: Session, { state, variant }: Order, label: string): Promise<void> {
    const { timeoutMs } = state;
    return within(timeoutMs, [this.workplace.signal, session.death], async (signal) => {
      const output = transcribe(this.workplace, label, session.request.folder);
      const stage = { session, signal, output, env: { ...variant.variables, ...state.env } };
      const jobs = jobsOf(session).map((exit) => ({ exit, label: `exit:${exit}`, timeoutMs }));
      await waitFor(jobs, session.request.folder, stage);
      await runSteps(state.setup, stage);
      await session.look();
      signal.throwIfAborted();
    });
  }

  private save(session: Session, { state, key, from }: Order): Promise<void> {
    const { site, record } = session.environment;
    const { project, cache, signal } = this.workplace;
    const finished = [...(from?.finished ?? []), ...jobsOf(session)];
    const lasting = Object.entries(record.stubs).filter(([name]) => !finished.includes(name));
    const fill = async (folder: string) => {
      await copyTree(session.shared.keptAt, join(folder, SHARED_PART));
      for (const id of lasting.flatMap((entry) => processIds(...entry))) {
        signal.throwIfAborted();
        await site.saveData?.(id, join(folder, partName(id)));
      }
    };
    const about = { name: state.name, project: project.file.folder, runtime: session.runtime.name };
    return storeState(key, { ...about, secret: record.secret, finished }, { fill, replace: !cache });
  }
}
