// The process that makes a worker's MQI calls. They block, and the package keeps state that threads would share.
// It never disconnects, because MQDISC would commit what is unanswered. Ending without it backs that out.
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, messageOf } from '../../../../base/errors.js';
import { REASON } from '../../wire/reasons.js';
import { Channel, reasonOf } from './channel.js';
import { type Ibmmq, INSTALL_HINT, requireFrom } from './ibmmq.js';
import type { Call, Calls, Failure, Report } from './protocol.js';
import { POLL_MS, UnitPool } from './units.js';

const units = new Map<number, { channel: Channel; done(): void }>();
const state = { lastUnit: 0, calls: 0, consumers: 0, stopped: false };
let connect: () => Promise<Channel>;
let putter: Channel;
let getter: Promise<Channel> | undefined;

const report = (what: Report) => process.send?.(what);

function failureOf(error: unknown): Failure {
  const name = error instanceof Error && 'mqrcstr' in error ? `${error.mqrcstr}.` : messageOf(error);
  return { reason: reasonOf(error) ?? REASON.UNEXPECTED_ERROR, sentence: name };
}

function load(folder: string | undefined): Ibmmq {
  try {
    return requireFrom(folder)('ibmmq');
  } catch (error) {
    if (hasCode(error, 'MODULE_NOT_FOUND')) throw new Error(INSTALL_HINT);
    throw new Error(
      "The ibmmq package cannot load IBM's client library. " +
        'Install it again with its install script, or set "transport: rest".',
      { cause: error },
    );
  }
}

const calls: Calls = {
  async connect(settings) {
    const mq = load(settings.packageFolder);
    connect = () => Channel.connect(mq, settings);
    putter = await connect();
  },
  put: (to, message, unit = 0) => (units.get(unit)?.channel ?? putter).put(to, message, units.has(unit)),
  async get(queue, waitMs, correlationId) {
    getter ??= connect();
    const channel = await getter;
    for (const deadlineMs = performance.now() + waitMs; ; await sleep(POLL_MS * 5)) {
      const message = channel.get(queue, { waitMs: 0, syncpoint: false, correlationId });
      if (message || performance.now() >= deadlineMs) return message;
    }
  },
  async consume(consumer, queue, concurrency) {
    const pool = new UnitPool(queue, concurrency, {
      connect,
      isIdle: () => units.size + state.calls === 0 && state.consumers === 1,
      isStopped: () => state.stopped,
      deliver(message, channel, done) {
        units.set(++state.lastUnit, { channel, done });
        report({ type: 'delivery', consumer, unit: state.lastUnit, message });
      },
    });
    await pool.grow();
    state.consumers++;
    pool.run().catch((error: unknown) => report({ type: 'lost', failure: failureOf(error) }));
  },
  async commit(unit) {
    units.get(unit)?.channel.commit();
    units.get(unit)?.done();
    units.delete(unit);
  },
  async stopConsuming() {
    state.stopped = true;
  },
};

process.on('message', async ({ id, name, args }: Call) => {
  state.calls++;
  try {
    report({ type: 'answer', id, value: await Reflect.apply(calls[name], calls, args) });
  } catch (error) {
    report({ type: 'answer', id, failure: failureOf(error) });
  }
  state.calls--;
});
// A stop signals the whole group, and the worker still has replies to send.
process.on('SIGTERM', () => undefined).on('SIGINT', () => undefined);
// An exit would wait for any call that hangs.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
