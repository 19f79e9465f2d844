import { StubctlError } from '../../../base/errors.js';
import { compileDelay } from '../../../behaviour/delay.js';
import { compileFaults } from '../../../behaviour/fault.js';
import { createRandom, type Random } from '../../../behaviour/random.js';
import { compileTemplate } from '../../../behaviour/template/compile.js';
import { seedFor } from '../../../worker/replica.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { Destination, Message } from '../transports/transport.js';
import { MqError, REASON } from '../wire/reasons.js';
import type { Reply, ReplyFault, Rule, Tuning } from './config.js';
import { type Content, type ContentContext, compileContent } from './content.js';
import { makeReplyTo } from './conventions.js';
import { destinationOf } from './literals.js';
import { compileMatch } from './match.js';
import type { Request } from './request.js';

/** From the range that IBM leaves to applications. */
export const DEAD_LETTER_REASON = { noRule: 65_536, ruleFailed: 65_537 } as const;

/** One reply, ready to send. */
export interface Answer {
  to: Destination;
  /** The queue is the request's own reply-to, which may have been temporary. */
  toSender: boolean;
  message: Message;
  /** 0 when a fault drops it, and 2 when one duplicates it. */
  copies: number;
  faulty: boolean;
  /** From the request's arrival. */
  delayMs: number;
  expiryMs?: number;
  /** The manifest asks for it, as against the request. */
  mustPersist: boolean;
}

const COPIES = { drop: 0, duplicate: 2 };

type RulesContext = Pick<WorkerContext, 'seed' | 'file' | 'replica'>;

function compileDestination({ to }: Reply, random: Random) {
  const render = compileTemplate(to ?? '', { random });
  return (data: unknown, { replyTo, replyToQueueManager }: Message): Pick<Answer, 'to' | 'toSender'> => {
    const named = destinationOf(render(data));
    if (named) return { to: named, toSender: false };
    if (replyTo) return { to: { queue: replyTo, queueManager: replyToQueueManager }, toSender: true };
    const rule = to === undefined ? 'its rule has no "to"' : 'the "to" of its rule came out empty';
    throw new MqError(REASON.MISSING_REPLY_TO_Q, `It names no reply-to queue, and ${rule}.`);
  };
}

const compiled = (content: Content, context: ContentContext) => ({
  content,
  make: compileContent(content, context),
});

function compileReplyFaults(faults: ReplyFault[] | undefined, context: ContentContext) {
  const ready = faults?.map((fault) => ({
    ...fault,
    instead: fault.reply && compiled(fault.reply, context),
  }));
  return compileFaults(ready, context.random);
}

function compileReply(reply: Reply, context: ContentContext) {
  const usual = compiled(reply, context);
  const ownFault = compileReplyFaults(reply.fault, context);
  const ownDelay = compileDelay(reply.delay, context.random);
  const address = compileDestination(reply, context.random);
  return (request: Request, delayMs = ownDelay(), nextFault = ownFault): Answer => {
    const data = { Message: request.fields };
    const fault = nextFault();
    const { content, make } = fault?.instead ?? usual;
    const { to, toSender } = address(data, request.message);
    return {
      to,
      toSender,
      message: makeReplyTo(request.message, make(data), reply.correlate),
      copies: fault?.type ? COPIES[fault.type] : 1,
      faulty: fault !== undefined,
      delayMs: fault?.type === 'drop' ? 0 : delayMs,
      expiryMs: content.expiry,
      mustPersist: content.persistent === true,
    };
  };
}

/** Gives a request's replies in the order that they are due, or throws the `MqError` that it is dead-lettered with. */
export type AnswersTo = (request: Request) => Answer[];

/** The tuning comes second, so that a change of it does not take seeded data back to its beginning. */
export function compileRules(rules: Rule[], { seed: shared, file, replica }: RulesContext) {
  const seed = seedFor(shared, replica);
  const ready = rules.map(({ match, replies }, index) => {
    const context = { file, replica, random: createRandom(seed, 'rule', index) };
    return { matches: compileMatch(match), replies: replies.map((reply) => compileReply(reply, context)) };
  });
  const random = createRandom(seed, 'tuning');
  return ({ delay, fault }: Tuning): AnswersTo => {
    const nextDelay = delay && compileDelay(delay, random);
    const nextFault = fault && compileReplyFaults(fault, { file, replica, random });
    return (request) => {
      const index = ready.findIndex(({ matches }) => matches(request));
      const rule = ready[index];
      if (!rule) throw new MqError(DEAD_LETTER_REASON.noRule, 'No rule matches it.');
      const delayMs = nextDelay?.();
      try {
        return rule.replies
          .map((answer) => answer(request, delayMs, nextFault))
          .sort((a, b) => a.delayMs - b.delayMs);
      } catch (error) {
        if (!(error instanceof StubctlError)) throw error;
        throw new MqError(DEAD_LETTER_REASON.ruleFailed, `rules[${index}] failed. ${error.message}`);
      }
    };
  };
}
