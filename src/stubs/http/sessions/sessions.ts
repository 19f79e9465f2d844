import type { HistoryLimits, MockPlan, SessionPlan } from '../config.js';
import { MAX_SESSIONS } from '../limits.js';
import {
  type CompiledMock,
  compileMock,
  declaredIds,
  type Mock,
  newState,
  withState,
} from '../mocks/mock.js';
import type { Tools } from '../replies/answer.js';
import { isFailure } from './history.js';
import { Session } from './session.js';

/** All of a stub's sessions, oldest first. Only the newest serves. */
export class Sessions {
  all: Session[] = [];
  private readonly declared = new Map<string, CompiledMock>();

  constructor(
    private readonly limits: HistoryLimits,
    private readonly tools: Tools,
  ) {}

  /** Starts one if there is none, as Smocker does. */
  get current(): Session {
    return this.all[this.all.length - 1] ?? this.start();
  }

  byId(id: string): Session | undefined {
    return this.all.find((session) => session.id === id);
  }

  async compile(plans: MockPlan[]): Promise<CompiledMock[]> {
    const compiled: CompiledMock[] = [];
    // In turn, so that thousands of files are not open at once.
    for (const plan of plans) compiled.push(await compileMock(plan, this.tools));
    return compiled;
  }

  start(name = '', mocks = this.locked()): Session {
    const session = new Session(name.trim() === '' ? `Session #${this.all.length + 1}` : name, this.limits);
    session.mocks = mocks;
    this.all.push(session);
    this.trim();
    return session;
  }

  reset({ force }: { force: boolean }): void {
    const kept = force ? [] : this.locked();
    this.all = [];
    if (kept.length > 0) this.start('', kept);
  }

  /** Compiles the manifest's mocks, which imported sessions may refer to. */
  async declare(plans: MockPlan[]): Promise<void> {
    const ids = declaredIds(plans);
    for (const [index, mock] of (await this.compile(plans)).entries())
      this.declared.set(ids[index] ?? '', mock);
  }

  /** Lays the manifest's mocks, locked, under those of the newest session. */
  layDeclared(): void {
    if (this.declared.size === 0) return;
    const states = new Map(this.current.mocks.map(({ state }) => [state.id, state]));
    const declared = [...this.declared].map(([id, mock]) =>
      withState(mock, states.get(id) ?? newState(id, true)),
    );
    this.current.mocks = [
      ...declared,
      ...this.current.mocks.filter(({ state }) => !this.declared.has(state.id)),
    ];
  }

  /** Replaces every session. */
  async import(plans: SessionPlan[]): Promise<void> {
    const sessions: Session[] = [];
    for (const plan of plans) sessions.push(await this.restore(plan));
    this.all = sessions;
    this.trim();
  }

  get declaredIds(): string[] {
    return [...this.declared.keys()];
  }

  private async restore({ id, name, date, mocks, history }: SessionPlan): Promise<Session> {
    const session = new Session(name, this.limits, id, date);
    for (const { state, plan } of mocks) {
      const compiled = plan ? await compileMock(plan, this.tools) : this.declared.get(state.id);
      if (compiled) session.add(withState(compiled, state));
    }
    for (const json of history)
      session.history.add({ json, failed: isFailure(JSON.parse(json).response.status) });
    return session;
  }

  private locked(): Mock[] {
    const locked = this.all.at(-1)?.mocks.filter(({ state }) => state.locked) ?? [];
    return locked.map((mock) => withState(mock, newState(mock.state.id, true)));
  }

  /** The sessions that no longer serve share one budget of bytes, which goes to the newest first. */
  private trim(): void {
    this.all = this.all.slice(-MAX_SESSIONS);
    let spareBytes = this.limits.bytes;
    for (const { history } of this.all.slice(0, -1).reverse()) {
      history.trimTo(spareBytes);
      spareBytes -= history.bytes;
    }
  }
}
