import type { HttpConfig } from '../config.js';
import { Gate } from '../mocks/gate.js';
import type { Mock } from '../mocks/mock.js';
import type { Handler, Reply, Responder } from '../server/reply.js';
import type { Request } from '../server/request.js';
import type { Session } from '../sessions/session.js';
import { type Answerer, callOf, type Surroundings } from './answerer.js';
import { compileHealth, isHealthCheck } from './health.js';
import { Misses } from './misses.js';

/** Chooses what answers. A choice and its effect on counters and state are one synchronous step, so both are exact. */
export class Dispatcher {
  readonly misses = new Misses();
  /** Those that wait at a gate. */
  queued = 0;
  private readonly gate?: Gate;
  private readonly health: () => Promise<Reply>;

  constructor(
    config: Pick<HttpConfig, 'capacity' | 'dependencies'>,
    private readonly answerer: Answerer,
    private readonly around: Surroundings,
  ) {
    this.gate = config.capacity && new Gate(config.capacity);
    this.health = compileHealth(config.dependencies);
  }

  readonly handle: Handler = (request, responder) => {
    const session = this.around.sessions.current;
    try {
      const mock = session.find(request);
      if (mock) this.admit(request, responder, mock, session);
      else this.miss(request, responder, session);
    } catch (error) {
      this.answerer.fail(callOf(request, responder), error);
    }
  };

  private admit(request: Request, responder: Responder, mock: Mock, session: Session): void {
    const gate = mock.gate ?? this.gate;
    if (gate?.full) {
      this.around.books.meter.missed();
      this.answerer.conclude(callOf(request, responder), gate.refusal);
      return;
    }
    session.use(mock, request);
    const call = callOf(request, responder, mock, gate);
    if (!gate) {
      this.answerer.answer(call, mock);
      return;
    }
    this.queued++;
    gate.enter(() => {
      this.queued--;
      call.startedAt = performance.now();
      call.dueAt = call.startedAt;
      this.answerer.answer(call, mock);
    });
  }

  private miss(request: Request, responder: Responder, session: Session): void {
    if (isHealthCheck(request)) {
      this.health().then((reply) => responder.send(reply));
      return;
    }
    const reply = this.misses.explain(request, session);
    this.around.books.error(`No mock answers ${request.method} ${request.path}`);
    this.answerer.conclude(callOf(request, responder), reply);
  }
}
