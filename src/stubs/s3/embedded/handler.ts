import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../base/errors.js';
import { compileDelay } from '../../../behaviour/delay.js';
import { compileFaults } from '../../../behaviour/fault.js';
import { createRandom } from '../../../behaviour/random.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { S3Fault, S3Tuning } from '../config.js';
import type { Service } from './call.js';
import { Exchange } from './exchange.js';
import type { Notifier } from './notify/notifier.js';
import { dispatch } from './operations/dispatch.js';
import { S3Error } from './protocol/errors.js';
import { errorReply, type Reply } from './protocol/reply.js';
import { parseRequest } from './protocol/request.js';
import { isDiskFull } from './store/reserve.js';

interface HandlerOptions {
  service: Service;
  /** The hosts under which a bucket can be named. */
  domains: string[];
  notifier?: Notifier;
}

function behaviourOf({ delay, fault, bandwidth }: S3Tuning, seed: number | undefined) {
  return {
    nextDelayMs: compileDelay(delay, createRandom(seed, 'delay')),
    nextFault: compileFaults(fault, createRandom(seed, 'fault')),
    bandwidth,
  };
}

/** A reset has none. */
function faultReply(error: S3Fault['error'], requestId: string): Reply | undefined {
  return error === 'reset' ? undefined : errorReply(new S3Error(error), requestId);
}

/** Takes each request through the stub's delay and faults to its operation, and counts. */
export class Handler {
  readonly counts = { requests: 0, refused: 0 };
  lastError?: string;
  private behaviour: ReturnType<typeof behaviourOf>;
  private readonly idPrefix = randomBytes(3).toString('hex');

  constructor(
    private readonly options: HandlerOptions,
    private readonly context: WorkerContext,
    tuning: S3Tuning,
  ) {
    this.behaviour = behaviourOf(tuning, context.seed);
  }

  tune(tuning: S3Tuning): void {
    this.behaviour = behaviourOf(tuning, this.context.seed);
  }

  /** Something went wrong that is no fault of a client's. */
  private fail(error: unknown): void {
    this.context.meter.error();
    if (this.lastError !== messageOf(error)) this.context.log.error(messageOf(error));
    this.lastError = messageOf(error);
  }

  async handle(request: IncomingMessage, response: ServerResponse, awaitsContinue: boolean): Promise<void> {
    const startedAt = performance.now();
    const { nextDelayMs, nextFault, bandwidth } = this.behaviour;
    const id = (this.idPrefix + (++this.counts.requests).toString(16).padStart(10, '0')).toUpperCase();
    const exchange = new Exchange(id, request, response, awaitsContinue, bandwidth);
    const delayMs = nextDelayMs();
    const fault = nextFault()?.error;
    if (delayMs > 0) await sleep(Math.ceil(delayMs));
    const { meter } = this.context;
    if (fault) meter.fault();
    try {
      const reply = fault ? faultReply(fault, id) : await this.answer(exchange);
      meter.done(delayMs, Math.max(0, performance.now() - startedAt - delayMs - exchange.receivingMs));
      if (reply) await exchange.send(reply);
      else exchange.reset();
    } catch (error) {
      if (!exchange.isAbandoned) this.fail(error);
      exchange.cut();
    }
  }

  private async answer(exchange: Exchange): Promise<Reply> {
    const { service, domains, notifier } = this.options;
    const origin = { stub: this.context.name, region: service.region, requestId: exchange.id };
    try {
      return await dispatch({
        ...parseRequest(exchange.request, domains),
        ...service,
        origin: exchange.origin,
        body: () => exchange.body(),
        announce: (event) =>
          notifier?.announce(event, { ...origin, clientAddress: exchange.request.socket.remoteAddress }),
      });
    } catch (error) {
      if (exchange.isAbandoned) throw error;
      return errorReply(this.asS3Error(error), exchange.id);
    }
  }

  private asS3Error(error: unknown): S3Error {
    if (error instanceof S3Error) {
      this.counts.refused++;
      // What the system under test wants and cannot have is worth a line, which the client may not show.
      if (error.code === 'NotImplemented') this.options.service.warn(error.message);
      return error;
    }
    const answer = new S3Error(isDiskFull(error) ? 'InsufficientStorage' : 'InternalError');
    this.fail(isDiskFull(error) ? answer : error);
    return answer;
  }
}
