import { randomBytes } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { StubctlError } from '../../base/errors.js';
import { bundleHash, packageFile } from '../../base/package.js';
import type { Progress } from '../../base/progress.js';
import { ownerOf } from '../../environment/access.js';
import type { Environment } from '../../environment/control.js';
import { down, endInOrder } from '../../environment/down.js';
import { type Plan, planEnvironment } from '../../environment/plan.js';
import type { Runtime } from '../../environment/runtime.js';
import { newRecord, up } from '../../environment/up.js';
import type { Manifest } from '../../manifest/load.js';
import { MAX_NAME_LENGTH } from '../../manifest/names.js';
import { type Report, reportOn } from '../../report/report.js';
import type { Kind } from '../../stubs/kind.js';
import { RESULTS_VOLUME } from '../model.js';
import type { SavedState } from '../states/store.js';
import { repeat } from '../time.js';
import type { Access } from './access.js';
import { adapt } from './adapt.js';
import { unlessReleased } from './guard.js';
import { Mirror } from './mirror.js';
import { Recorder, type StubOutcome } from './recorder.js';
import { SharedFolder } from './shared-folder.js';

const WATCH_EVERY_MS = 300;

export interface SessionRequest {
  access: Access;
  manifest: Manifest<Kind>;
  stubs: string[];
  from?: SavedState;
  autoPorts: boolean;
  /** For its results. */
  folder: string;
  progress: Progress;
}

function freshName(base: string): string {
  const suffix = `-run-${randomBytes(4).toString('hex')}`;
  return base.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
}

/** A fresh environment under a name of its own, from its start until nothing of it is left. */
export class Session {
  readonly manifest: Manifest<Kind>;
  readonly environment: Environment;
  readonly plan: Plan;
  readonly shared: SharedFolder;
  /** Between the results' folder and the volume that testers have. */
  readonly results: Mirror;
  private readonly recorder: Recorder;
  private readonly dying = new AbortController();
  private stopWatching?: () => Promise<void>;
  private releaseGuard?: () => void;

  /** Nothing exists until `start`. */
  constructor(
    readonly runtime: Runtime,
    readonly request: SessionRequest,
  ) {
    const { access, manifest, stubs, from, autoPorts, folder } = request;
    const name = freshName(manifest.target.name);
    this.manifest = adapt(manifest, { name, stubs, autoPorts, finished: from?.finished ?? [] });
    // Saved data holds credentials that were derived from its secret.
    const record = { ...newRecord(name, ownerOf(access.options)), ...(from && { secret: from.secret }) };
    this.environment = { site: runtime.site(name), record };
    this.plan = planEnvironment(this.manifest, { runtime, secret: record.secret, codeHash: bundleHash() });
    this.shared = new SharedFolder(this.environment.site, join(folder, 'shared'));
    this.results = new Mirror(this.environment.site, RESULTS_VOLUME.name, folder);
    this.recorder = new Recorder(this.environment, folder);
  }

  get name(): string {
    return this.environment.record.name;
  }

  /** Aborts when a stub with `abortOnError` dies. */
  get death(): AbortSignal {
    return this.dying.signal;
  }

  async start(signal?: AbortSignal): Promise<void> {
    const { environment, request } = this;
    const { access, from, progress } = request;
    await mkdir(request.folder, { recursive: true });
    this.releaseGuard = unlessReleased(
      [process.execPath, packageFile('bin/stubctl.js'), 'down', '--volumes', '--no-report'],
      { ...access.pointerTo(this.manifest.target), STUBCTL_FILE: '' },
    );
    await environment.site.save(environment.record);
    await this.shared.create(from?.shared);
    const servers = this.plan.stubs.filter(({ server }) => server);
    if (servers.some(({ server }) => server?.wired)) await this.shared.mount();
    const options = {
      owner: environment.record.owner,
      savedData: from?.dataOf,
      undo: false,
      progress,
      signal,
    };
    try {
      await up(this.runtime, this.manifest, options);
    } catch (error) {
      // A pull or a build that is cut short looks like a lost connection.
      throw signal?.aborted ? signal.reason : error;
    } finally {
      // Even after a failure, for the logs of what did start.
      environment.record = (await environment.site.load()) ?? environment.record;
    }
    await this.recorder.follow(servers.map(({ name }) => name));
    await this.look();
    if (servers.length > 0) this.stopWatching = repeat(WATCH_EVERY_MS, () => this.look());
  }

  /** Notes what has ended, and aborts `death` if that matters. */
  async look(): Promise<void> {
    const exitCodes = await this.recorder.noteExits();
    for (const { name, server } of this.plan.stubs) {
      const code = exitCodes.get(name);
      if (!server?.abortOnError || code === undefined || (server.runsOnce && code === 0)) continue;
      this.dying.abort(new StubctlError(`"${name}" exited with code ${code}, and it has "abortOnError".`));
    }
  }

  report(): Promise<Report> {
    // A saved state holds what the stubs measured while it was built.
    const since = this.request.from && Date.parse(this.environment.record.createdAt);
    return reportOn(this.environment, this.runtime.name, { since });
  }

  /** Gently, and each before what it depends on. Their logs and data stay until `remove`. */
  async stop(): Promise<void> {
    const { site, record } = this.environment;
    await this.unwatch();
    const ids = (await site.processes()).map(({ id }) => id);
    await endInOrder(ids, record, (id) => site.stop(id));
  }

  /** Completes the results' folder. */
  async collect(): Promise<StubOutcome[]> {
    await this.unwatch();
    const outcomes = await this.recorder.finish();
    await this.shared.collect();
    return outcomes;
  }

  /** If it fails, the guard tries again when this process ends. */
  async remove(): Promise<void> {
    await Promise.allSettled([this.unwatch(), this.recorder.stopFollowing()]);
    await down(this.runtime, this.name, { owner: this.environment.record.owner, volumes: true });
    this.releaseGuard?.();
  }

  /** Leaves it up for good. */
  keep(): void {
    this.releaseGuard?.();
  }

  private async unwatch(): Promise<void> {
    const { stopWatching } = this;
    this.stopWatching = undefined;
    await stopWatching?.();
  }
}
