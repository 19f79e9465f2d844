import type { WorkerContext } from '../../../worker/worker.js';
import { type Delivery, hasReason, isBroken, type Message, type Put } from '../transports/transport.js';
import { MqError, REASON } from '../wire/reasons.js';
import type { ResponderConfig, Tuning } from './config.js';
import { deadLetter } from './dead-letters.js';
import { QueueWait } from './queue-wait.js';
import { Request } from './request.js';
import { type Answer, type AnswersTo, compileRules, DEAD_LETTER_REASON } from './rules.js';
import { Tally } from './tally.js';
import { Waits } from './waits.js';

/** Answers each delivery by the rules, and commits it only when all that it led to is with the queue manager. */
export class Responder {
  private readonly tally: Tally;
  private readonly queueWait = new QueueWait();
  private readonly working = new Set<Promise<void>>();
  private readonly waits = new Waits();
  private readonly tuned: (tuning: Tuning) => AnswersTo;
  private answersTo: AnswersTo;

  constructor(
    private readonly config: ResponderConfig,
    private readonly context: Pick<WorkerContext, 'seed' | 'replica' | 'file' | 'meter' | 'log' | 'signal'>,
  ) {
    this.tally = new Tally(context.log);
    this.tuned = compileRules(config.rules, context);
    this.answersTo = this.tuned(config);
  }

  readonly receive = (delivery: Delivery): void => {
    this.tally.counts.received++;
    const work = this.settle(delivery).then(() => void this.working.delete(work));
    this.working.add(work);
  };

  tune(tuning: Tuning): void {
    this.answersTo = this.tuned(tuning);
  }

  stats() {
    const { received, replied, ...troubles } = this.tally.counts;
    const inFlight = this.working.size;
    return {
      received,
      replied,
      inFlight,
      ...troubles,
      faults: this.context.meter.counts.faults,
      lastError: this.tally.lastError,
    };
  }

  /** Sends at once the replies that still wait out a delay. */
  async finish(): Promise<void> {
    this.waits.end();
    await Promise.all(this.working);
  }

  private async settle(delivery: Delivery): Promise<void> {
    const arrivedMs = performance.now();
    const queuedMs = this.timeOnQueue(delivery.message, arrivedMs);
    try {
      const askedMs = await this.answer(delivery, arrivedMs).catch((error: unknown) =>
        this.giveUp(delivery, error),
      );
      await delivery.commit();
      this.context.meter.done(askedMs, queuedMs + performance.now() - arrivedMs - askedMs);
    } catch (error) {
      // It is not committed, so the queue manager gives it out again.
      if (!(error instanceof MqError)) throw error;
      this.context.meter.error();
      this.tally.note(error, 'A request was interrupted.');
    }
  }

  private timeOnQueue({ putAt, backoutCount }: Message, nowMs: number): number {
    if (putAt === undefined || backoutCount) return 0;
    return this.queueWait.next(Date.now() - putAt, nowMs, this.working.size + 1 < this.config.concurrency);
  }

  /** Gives the delay that was asked for. */
  private async answer({ message, put, putAtOnce }: Delivery, arrivedMs: number): Promise<number> {
    const { backoutCount = 0, unreadable } = message;
    if (backoutCount >= this.config.backoutThreshold) {
      throw new MqError(REASON.BACKOUT_THRESHOLD_REACHED, `It was backed out ${backoutCount} times.`);
    }
    if (unreadable) throw unreadable;
    const answers = this.answersTo(new Request(message, this.config.ccsid));
    const askedMs = answers.at(-1)?.delayMs ?? 0;
    for (const answer of answers) {
      if (answer.faulty) this.context.meter.fault();
      if (answer.delayMs > 0) await this.waits.until(arrivedMs + answer.delayMs);
      for (let copy = 0; copy < answer.copies; copy++)
        await this.send(answer, answer.delayMs < askedMs ? putAtOnce : put);
    }
    return askedMs;
  }

  private async send(answer: Answer, put: Put): Promise<void> {
    const { to, message, expiryMs } = answer;
    message.putAt = Date.now();
    if (expiryMs !== undefined) message.expiresAt = message.putAt + expiryMs;
    try {
      await put(to, message);
      this.tally.counts.replied++;
    } catch (error) {
      // JMS sends persistent requests by default, and a temporary queue takes no persistent reply.
      if (hasReason(error, REASON.PERSISTENT_NOT_ALLOWED) && message.persistent && !answer.mustPersist) {
        message.persistent = false;
        return this.send(answer, put);
      }
      if (!answer.toSender || !hasReason(error, REASON.UNKNOWN_OBJECT_NAME, REASON.Q_DELETED)) throw error;
      this.tally.counts.undeliverable++;
      this.context.meter.error();
      this.tally.note(error, 'A reply was dropped.');
    }
  }

  private async giveUp(delivery: Delivery, reason: unknown): Promise<0> {
    if (!(reason instanceof MqError) || isBroken(reason)) throw reason;
    if (reason.reason === DEAD_LETTER_REASON.noRule) this.tally.counts.unmatched++;
    if (reason.reason === REASON.BACKOUT_THRESHOLD_REACHED) this.tally.counts.poison++;
    this.context.meter.error();
    const refused = (error: MqError) => this.tally.note(error, 'A dead letter was refused.');
    const kept = await deadLetter(delivery, this.config, { reason, refused, signal: this.context.signal });
    this.tally.counts[kept ? 'deadLettered' : 'discarded']++;
    this.tally.note(
      reason,
      `A request ${kept ? `went to ${this.config.deadLetterQueue}` : 'was discarded'}.`,
    );
    return 0;
  }
}
