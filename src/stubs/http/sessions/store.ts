import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, StubctlError } from '../../../base/errors.js';
import { readOwnJson, removeDrafts, writeAtomically } from '../../../base/files.js';
import type { HttpConfig, SessionPlan } from '../config.js';
import type { ScenarioStates } from '../mocks/scenario.js';
import type { Recorder } from '../proxy/recorder.js';
import type { Sessions } from './sessions.js';
import { piecesOf, restoredSession, type StoredSession, storedSession } from './stored.js';

const FORMAT = 1;
const SESSIONS_FILE = 'sessions.json';
const RECORDINGS_FILE = 'recordings.json';

interface StoredSessions {
  sessions: StoredSession[];
  /** Of the newest session. */
  scenarios: ScenarioStates;
}

function* sessionsText({ sessions, scenarios }: StoredSessions): Generator<string> {
  yield `{"format":${FORMAT},"scenarios":${JSON.stringify(scenarios)},"sessions":`;
  yield* piecesOf(sessions);
  yield '}';
}

/** Keeps recordings in the stub's data folder, and with `persist` its sessions too. */
export class Store {
  private saved = { sessions: '', recordings: 0 };

  constructor(
    private readonly folder: string,
    private readonly config: HttpConfig,
    private readonly sessions: Sessions,
    private readonly recorder: Recorder,
  ) {}

  async open(): Promise<void> {
    const { config, sessions, recorder } = this;
    await removeDrafts(this.folder);
    const recordings = await this.read<{ mocks: Parameters<Recorder['keep']>[0][] }>(RECORDINGS_FILE);
    for (const mock of recordings?.mocks ?? []) recorder.keep(mock);
    this.saved.recordings = recorder.count;

    await sessions.declare(config.mocks);
    const stored = config.persists ? await this.read<StoredSessions>(SESSIONS_FILE) : undefined;
    const restored: SessionPlan[] = [];
    for (const session of stored?.sessions ?? []) restored.push(await restoredSession(session));
    await sessions.import(stored ? restored : config.sessions);
    sessions.layDeclared();
    if (stored) sessions.all.at(-1)?.scenarios.restore(stored.scenarios);
  }

  /** Writes what has changed. `revision` differs whenever the sessions may. */
  async save(revision: string): Promise<void> {
    const now = { sessions: revision, recordings: this.recorder.count };
    if (now.recordings !== this.saved.recordings) {
      await this.write(
        RECORDINGS_FILE,
        JSON.stringify({ format: FORMAT, mocks: JSON.parse(this.recorder.json) }),
      );
    }
    if (this.config.persists && now.sessions !== this.saved.sessions) {
      const { all } = this.sessions;
      const stored = {
        sessions: all.map(storedSession),
        scenarios: all.at(-1)?.scenarios.all ?? {},
      };
      await this.write(SESSIONS_FILE, sessionsText(stored));
    }
    this.saved = now;
  }

  private async write(name: string, content: Iterable<string>): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await writeAtomically(join(this.folder, name), content);
  }

  private async read<Content>(name: string): Promise<Content | undefined> {
    const discard = 'discard it with "stubctl down --volumes"';
    const stored = await readOwnJson<Content & { format: number }>(join(this.folder, name)).catch((error) => {
      throw new StubctlError(
        `The stub's ${name} cannot be read: ${messageOf(error)}. Repair it, or ${discard}.`,
      );
    });
    if (stored === undefined || stored.format === FORMAT) return stored;
    throw new StubctlError(
      `The stub's ${name} is in format ${stored.format}, and this stubctl reads up to ${FORMAT}. Upgrade, or ${discard}.`,
    );
  }
}
