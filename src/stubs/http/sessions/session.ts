import type { HistoryLimits } from '../config.js';
import { Lookup } from '../mocks/lookup.js';
import { isSpent, type Mock, newId } from '../mocks/mock.js';
import { Scenarios } from '../mocks/scenario.js';
import type { Request } from '../server/request.js';
import { History } from './history.js';

export class Session {
  readonly scenarios = new Scenarios();
  history: History;
  /** Oldest first. */
  private list: Mock[] = [];
  /** Made when first needed: most sessions are only kept. */
  private lookup?: Lookup<Mock>;

  constructor(
    public name: string,
    private readonly limits: HistoryLimits,
    readonly id = newId(),
    readonly date = new Date().toISOString(),
  ) {
    this.history = new History(limits);
  }

  get mocks(): readonly Mock[] {
    return this.list;
  }

  set mocks(mocks: readonly Mock[]) {
    this.list = [...mocks];
    this.lookup = undefined;
  }

  add(mock: Mock): void {
    this.list.push(mock);
    this.lookup?.add(mock, mock.plan.request);
  }

  /** Gives the history so far. */
  clearHistory(): History {
    const { history } = this;
    this.history = new History(this.limits);
    return history;
  }

  /** The newest mock that `accepts`. By default, the one that answers now. */
  find(request: Request, accepts = this.answers): Mock | undefined {
    this.lookup ??= this.index();
    return this.lookup.find(request, accepts);
  }

  /** The mocks that would answer if their `times` were not used up, newest first. */
  spentFor(request: Request): Mock[] {
    const spent = new Set<Mock>();
    this.find(request, (mock) => {
      if (isSpent(mock) && this.fits(mock, request)) spent.add(mock);
      return false;
    });
    return spent.size > 1 ? this.list.filter((mock) => spent.has(mock)).reverse() : [...spent];
  }

  /** Counts the call and moves the mock's scenario on. */
  use({ state, plan: { scenario }, keyOf }: Mock, request: Request): void {
    state.count++;
    if (scenario?.next !== undefined) this.scenarios.set(scenario.name, keyOf(request), scenario.next);
  }

  private readonly answers = (mock: Mock, request: Request) => !isSpent(mock) && this.fits(mock, request);

  private fits({ matches, plan: { scenario }, keyOf }: Mock, request: Request): boolean {
    if (!matches(request)) return false;
    return (
      scenario?.state === undefined || scenario.state === this.scenarios.get(scenario.name, keyOf(request))
    );
  }

  private index(): Lookup<Mock> {
    const lookup = new Lookup<Mock>();
    for (const mock of this.list) lookup.add(mock, mock.plan.request);
    return lookup;
  }
}
