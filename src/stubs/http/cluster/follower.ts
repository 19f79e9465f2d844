import { join } from 'node:path';
import { Meter } from '../../../worker/meter.js';
import { createLog } from '../../../worker/run.js';
import { type CompiledMock, compileMock, isStateful, type Mock, newState, withState } from '../mocks/mock.js';
import type { Tools } from '../replies/answer.js';
import type { Front } from '../server/front.js';
import type { Handler, Reply, Responder } from '../server/reply.js';
import type { Request } from '../server/request.js';
import { Answerer, callOf } from '../serving/answerer.js';
import { Books } from '../serving/books.js';
import { createFront } from '../serving/front.js';
import { Session } from '../sessions/session.js';
import type { Report, Serving, Setup, ToPrimary } from './messages.js';

const matches = (mock: Mock, request: Request) => mock.matches(request);

export class Follower {
  readonly front: Front;
  current: Session;
  private readonly books = new Books(new Meter(), createLog());
  private readonly answerer: Answerer;
  private readonly tools: Tools;
  private readonly relayed = new Map<number, Responder>();
  private compiled = new Map<number, CompiledMock>();
  private tickets = 0;

  constructor(
    private readonly setup: Setup,
    private readonly tell: (message: ToPrimary) => void,
  ) {
    const { config, tls, seed, workerIndex, folder } = setup;
    const { books } = this;
    books.log.info(`worker ${workerIndex + 1} runs as process ${process.pid}`);
    this.tools = { seed, workerIndex, file: (attachment) => join(folder, attachment) };
    this.current = new Session('', config.history);
    this.answerer = new Answerer(config, { seed, workerIndex, sessions: this, books });
    this.front = createFront(config, tls, this.handle, books);
  }

  /** Reports in full, and from that moment serves `serving`. */
  async sync(serving: Serving | undefined): Promise<void> {
    const next = serving && (await this.sessionOf(serving));
    const { total, failures, entries } = this.current.clearHistory();
    this.report({ total, failures, entries });
    if (!next) return;
    this.current = next;
    this.answerer.tune(serving.tuning);
  }

  report(history?: Report['history']): void {
    const used = this.current.mocks.filter(({ state }) => state.count > 0);
    const counts = used.map(({ state }): [string, number] => [state.id, state.count]);
    for (const { state } of used) state.count = 0;
    const { meter, lastError } = this.books;
    this.books.lastError = undefined;
    const { connections } = this.front;
    const report = {
      sessionId: this.current.id,
      reading: meter.take(),
      lastError,
      counts,
      connections,
      history,
    };
    this.tell({ type: 'report', report });
  }

  pass(ticket: number, reply: Reply): void {
    this.relayed.get(ticket)?.send(reply);
    this.relayed.delete(ticket);
  }

  private readonly handle: Handler = (request, responder) => {
    try {
      const mock = this.setup.config.capacity ? undefined : this.current.find(request, matches);
      if (!mock || isStateful(mock.plan)) return this.relay(request, responder);
      this.current.use(mock, request);
      this.answerer.answer(callOf(request, responder, mock), mock);
    } catch (error) {
      this.answerer.fail(callOf(request, responder), error);
    }
  };

  private relay(request: Request, responder: Responder): void {
    const ticket = this.tickets++;
    this.relayed.set(ticket, responder);
    this.tell({ type: 'relay', ticket, request, ageMs: performance.now() - request.arrivedAt });
  }

  private async sessionOf({ sessionId, mocks }: Serving): Promise<Session> {
    const session = new Session('', this.setup.config.history, sessionId);
    const compiled = new Map<number, CompiledMock>();
    for (const { id, serial, plan } of mocks) {
      const mock = plan ? await compileMock(plan, this.tools) : this.compiled.get(serial);
      if (!mock) throw new Error(`The primary never sent mock ${id}.`);
      compiled.set(serial, mock);
      session.add(withState(mock, newState(id)));
    }
    this.compiled = compiled;
    return session;
  }
}
