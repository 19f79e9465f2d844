import type { WorkerContext } from '../../../worker/worker.js';
import { type Delivery, hasReason, isBroken, type Put } from '../transports/transport.js';
import { MqError, REASON } from '../wire/reasons.js';
import type { ResponderConfig, Tuning } from './config.js';
import { deadLetter } from './dead-letters.js';
import { Request } from './request.js';
import { type Answer, compileRules, DEAD_LETTER_REASON } from './rules.js';
import { Waits } from './waits.js';

const WARN_EVERY_MS = 5000;

/** Answers each delivery by the rules, and commits it only when all that it led to is with the queue manager. */
export class Responder {
  private readonly counts = {
    received: 0,
    replied: 0,
    unmatched: 0,
    poison: 0,
    deadLettered: 0,
    discarded: 0,
    undeliverable: 0,
  };
  private readonly working = new Set<Promise<void>>();
  private readonly waits = new Waits();
  private readonly warnedAtMs = new Map<number, number>();
  private answersTo: (request: Request) => Answer[];
  private lastError?: string;

  constructor(
    private readonly config: ResponderConfig,
    private readonly context: Pick<WorkerContext, 'seed' | 'file' | 'meter' | 'log' | 'signal'>,
  ) {
    this.answersTo = compileRules(config.rules, config, context);
  }

  readonly receive = (delivery: Delivery): void => {
    this.counts.received++;
    const work = this.settle(delivery).then(() => void this.working.delete(work));
    this.working.add(work);
  };

  tune(tuning: Tuning): void {
    this.answersTo = compileRules(this.config.rules, tuning, this.context);
  }

  stats() {
    const { received, replied, ...troubles } = this.counts;
    const inFlight = this.working.size;
    return {
      received,
      replied,
      inFlight,
      ...troubles,
      faults: this.context.meter.counts.faults,
      lastError: this.lastError,
    };
  }

  /** Sends at once the replies that still wait out a delay. */
  async finish(): Promise<void> {
    this.waits.end();
    await Promise.all(this.working);
  }

  private async settle(delivery: Delivery): Promise<void> {
    const arrivedMs = performance.now();
    try {
      const askedMs = await this.answer(delivery, arrivedMs).catch((error: unknown) =>
        this.giveUp(delivery, error),
      );
      await delivery.commit();
      this.context.meter.done(askedMs, performance.now() - arrivedMs - askedMs);
    } catch (error) {
      // It is not committed, so the queue manager gives it out again.
      if (!(error instanceof MqError)) throw error;
      this.context.meter.error();
      this.note(error, 'A request was interrupted.');
    }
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
      this.counts.replied++;
    } catch (error) {
      // JMS sends persistent requests by default, and a temporary queue takes no persistent reply.
      if (hasReason(error, REASON.PERSISTENT_NOT_ALLOWED) && message.persistent && !answer.mustPersist) {
        message.persistent = false;
        return this.send(answer, put);
      }
      if (!answer.toSender || !hasReason(error, REASON.UNKNOWN_OBJECT_NAME, REASON.Q_DELETED)) throw error;
      this.counts.undeliverable++;
      this.context.meter.error();
      this.note(error, 'A reply was dropped.');
    }
  }

  private async giveUp(delivery: Delivery, reason: unknown): Promise<0> {
    if (!(reason instanceof MqError) || isBroken(reason)) throw reason;
    if (reason.reason === DEAD_LETTER_REASON.noRule) this.counts.unmatched++;
    if (reason.reason === REASON.BACKOUT_THRESHOLD_REACHED) this.counts.poison++;
    this.context.meter.error();
    const refused = (error: MqError) => this.note(error, 'A dead letter was refused.');
    const kept = await deadLetter(delivery, this.config, { reason, refused, signal: this.context.signal });
    this.counts[kept ? 'deadLettered' : 'discarded']++;
    this.note(reason, `A request ${kept ? `went to ${this.config.deadLetterQueue}` : 'was discarded'}.`);
    return 0;
  }

  private note({ reason, message }: MqError, outcome: string): void {
    const nowMs = performance.now();
    this.lastError = `${outcome} ${message}`;
    if (nowMs < (this.warnedAtMs.get(reason) ?? -WARN_EVERY_MS) + WARN_EVERY_MS) return;
    this.warnedAtMs.set(reason, nowMs);
    this.context.log.warn(this.lastError);
  }
}
