import { messageOf } from '../../../base/errors.js';
import { compileDelay } from '../../../behaviour/delay.js';
import { createRandom } from '../../../behaviour/random.js';
import type { HttpConfig, Tuning } from '../config.js';
import type { Gate } from '../mocks/gate.js';
import type { Mock } from '../mocks/mock.js';
import type { Answered, Tools } from '../replies/answer.js';
import { compileHttpFaults, type Strike } from '../replies/faults.js';
import type { Reply, Responder } from '../server/reply.js';
import type { Request } from '../server/request.js';
import type { Session } from '../sessions/session.js';
import { bodyText } from '../sessions/views.js';
import type { Books } from './books.js';
import { failureReply } from './failures.js';

/** A request on its way to its reply. */
export interface Call {
  readonly request: Request;
  readonly responder: Responder;
  readonly mock?: Mock;
  /** What it holds a place in. */
  readonly gate?: Gate;
  /** Its arrival, or the end of its wait at the gate. */
  startedAt: number;
  delayMs: number;
  /** Until when it was asked to wait, by a delay or by a proxy's upstream. */
  dueAt: number;
}

export function callOf(request: Request, responder: Responder, mock?: Mock, gate?: Gate): Call {
  const { arrivedAt } = request;
  return { request, responder, mock, gate, startedAt: arrivedAt, delayMs: 0, dueAt: arrivedAt };
}

export interface Surroundings extends Pick<Tools, 'seed' | 'workerIndex'> {
  sessions: { readonly current: Session };
  books: Books;
}

const LOGGED_CHARACTERS = 4096;
const TIME_ORIGIN = performance.timeOrigin;

/** Carries out a mock that has been chosen: its fault, its answer and its delay. Then it keeps the books. */
export class Answerer {
  private nextDelayMs?: () => number;
  private nextFault?: () => Strike | undefined;

  constructor(
    private readonly config: Pick<HttpConfig, 'debug' | 'bytesPerSecond'> & Tuning,
    private readonly around: Surroundings,
  ) {
    this.tune(config);
  }

  tune({ delay, fault }: Tuning): void {
    const { seed, workerIndex } = this.around;
    this.nextDelayMs = delay && compileDelay(delay, createRandom(seed, workerIndex, 'delay'));
    this.nextFault = fault && compileHttpFaults(fault, createRandom(seed, workerIndex, 'fault'));
  }

  answer(call: Call, mock: Mock): void {
    const strike = (this.nextFault ?? mock.nextFault)();
    if (strike) this.around.books.meter.fault();
    let answered: Answered | Promise<Answered>;
    try {
      answered = strike?.reply ?? mock.answer(call.request);
    } catch (error) {
      this.fail(call, error);
      return;
    }
    if (!(answered instanceof Promise)) {
      this.schedule(call, mock, answered, strike);
      return;
    }
    answered
      .finally(() => {
        if (mock.plan.answer.type === 'proxy') call.dueAt = performance.now();
      })
      .then(
        (reply) => this.schedule(call, mock, reply, strike),
        (error: unknown) => this.fail(call, error),
      );
  }

  fail(call: Call, error: unknown): void {
    const { request, mock } = call;
    this.around.books.error(`${request.method} ${request.path}: ${messageOf(error)}`);
    this.conclude(call, failureReply(request, error, mock?.plan.answer.type));
  }

  conclude({ request, responder, mock, gate, startedAt, delayMs, dueAt }: Call, reply: Reply): void {
    const { sessions, books } = this.around;
    responder.send(reply);
    const now = performance.now();
    const askedMs = dueAt - startedAt;
    books.meter.done(askedMs, now - request.arrivedAt - askedMs);
    sessions.current.history.add({
      request,
      reply,
      mockId: mock?.state.id,
      mockType: mock?.plan.answer.type,
      delayMs,
      arrivedAt: TIME_ORIGIN + request.arrivedAt,
      repliedAt: TIME_ORIGIN + now,
    });
    if (this.config.debug) {
      const body = bodyText(reply).slice(0, LOGGED_CHARACTERS);
      books.log.info({ body }, `${request.method} ${request.path} ${reply.breaks ?? reply.head.status}`);
    }
    gate?.leave();
  }

  private schedule(call: Call, mock: Mock, answered: Answered, strike: Strike | undefined): void {
    const bytesPerSecond = mock.plan.bytesPerSecond ?? this.config.bytesPerSecond;
    const breaks = strike?.breaks;
    const reply = bytesPerSecond || breaks ? { ...answered, bytesPerSecond, breaks } : answered;
    call.delayMs = this.nextDelayMs?.() ?? answered.delayMs ?? mock.nextDelayMs();
    call.dueAt = Math.max(call.dueAt, call.startedAt + call.delayMs);
    if (call.delayMs > 0) this.concludeWhenDue(call, reply);
    else this.conclude(call, reply);
  }

  /** A timer can fire a little early, and a reply must not. */
  private readonly concludeWhenDue = (call: Call, reply: Reply): void => {
    const waitMs = call.dueAt - performance.now();
    if (waitMs > 0) setTimeout(this.concludeWhenDue, Math.ceil(waitMs), call, reply);
    else this.conclude(call, reply);
  };
}
