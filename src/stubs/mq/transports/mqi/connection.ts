import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { bundleFile } from '../../../../base/package.js';
import type { Peer } from '../../../../worker/spec.js';
import { MqError, REASON } from '../../wire/reasons.js';
import type { TransportContext } from '../open.js';
import type { MqiSettings } from '../settings.js';
import {
  broken,
  type Connect,
  type Consumer,
  type Destination,
  type Message,
  type Transport,
  type Wanted,
} from '../transport.js';
import { fromRaw, idField, toRaw } from './descriptor.js';
import { channelOf } from './key-store.js';
import type { Calls, Failure, Report } from './protocol.js';

const NAME_BYTES = 48;

/** With these the connection, or its unit of work, is over. */
const FATAL = new Set<number>([
  REASON.BACKED_OUT,
  REASON.CONNECTION_BROKEN,
  REASON.HCONN_ERROR,
  REASON.Q_MGR_NOT_AVAILABLE,
  REASON.Q_MGR_QUIESCING,
  REASON.Q_MGR_STOPPING,
  REASON.CONNECTION_QUIESCING,
  REASON.CONNECTION_STOPPING,
]);

interface Waiting {
  doing: string;
  fatal: boolean;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

function errorOf(doing: string, { reason, sentence }: Failure): MqError {
  const error = new MqError(reason, `Cannot ${doing}: ${sentence}`);
  // The package's whole account of a refusal is the name of its reason.
  if (sentence.startsWith('MQRC_')) error.message = `Cannot ${doing}. (${reason} ${sentence.slice(0, -1)})`;
  return error;
}

class MqiConnection implements Transport {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, Waiting>();
  private readonly consumers: Consumer[] = [];
  private lastId = 0;
  private failure?: MqError;

  constructor(
    private readonly queueManager: string,
    private readonly lost: (error: Error) => void,
  ) {
    this.child = fork(bundleFile('mqi.entry'), { serialization: 'advanced', execArgv: [] })
      .on('message', (report: Report) => this.read(report))
      .on('error', (error) => this.fail(error.message))
      .on('exit', (code, signal) =>
        this.fail(`The process that makes MQI calls ended with ${signal ?? code}.`),
      );
  }

  call<Name extends keyof Calls>(doing: string, name: Name, ...args: Parameters<Calls[Name]>) {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.waiting.set(++this.lastId, { doing, fatal: name === 'commit', resolve, reject });
      this.child.send({ id: this.lastId, name, args });
    }) as ReturnType<Calls[Name]>;
  }

  async put(to: Destination, message: Message, unit?: number): Promise<void> {
    // The package would cut the name short, and put on some other queue.
    if (Buffer.byteLength(to.queue) > NAME_BYTES) {
      throw new MqError(
        REASON.OBJECT_NAME_ERROR,
        `Cannot put on ${to.queue}: a name has ${NAME_BYTES} characters at most.`,
      );
    }
    await this.call(`put on ${to.queue}`, 'put', to, toRaw(message, this.queueManager), unit);
  }

  async get(queue: string, { waitMs = 0, correlationId }: Wanted = {}): Promise<Message | undefined> {
    const raw = await this.call(
      `get from ${queue}`,
      'get',
      queue,
      waitMs,
      correlationId && idField(correlationId),
    );
    return raw && fromRaw(raw);
  }

  consume(consumer: Consumer): Promise<void> {
    const { queue, concurrency } = consumer;
    return this.call(`get from ${queue}`, 'consume', this.consumers.push(consumer) - 1, queue, concurrency);
  }

  async stopConsuming(): Promise<void> {
    // If the call fails the process is gone, and consumes no more.
    await Promise.allSettled([this.call('stop', 'stopConsuming')]);
  }

  async close(): Promise<void> {
    if (this.child.kill('SIGKILL')) await once(this.child, 'exit');
  }

  private read(report: Report): void {
    if (report.type === 'lost') this.fail(errorOf('get messages', report.failure).message);
    else if (report.type === 'answer') this.answer(report);
    else {
      this.consumers[report.consumer]?.receive({
        message: fromRaw(report.message),
        put: (to, message) => this.put(to, message, report.unit),
        putAtOnce: (to, message) => this.put(to, message),
        commit: () => this.call('commit', 'commit', report.unit),
      });
    }
  }

  private answer({ id, value, failure }: Report & { type: 'answer' }): void {
    const call = this.waiting.get(id);
    if (call && failure && (call.fatal || FATAL.has(failure.reason)))
      this.fail(errorOf(call.doing, failure).message);
    this.waiting.delete(id);
    if (failure) call?.reject(errorOf(call.doing, failure));
    else call?.resolve(value);
  }

  private fail(message: string): void {
    this.failure ??= broken(message);
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.lost(this.failure);
  }
}

export async function mqiConnector(
  peer: Peer,
  settings: MqiSettings,
  context: TransportContext,
): Promise<Connect> {
  const channel = await channelOf(peer, settings, context);
  return async (lost) => {
    const connection = new MqiConnection(channel.queueManager, lost);
    const doing = `connect to ${channel.queueManager} at ${channel.connectionName} over ${channel.channel}`;
    await connection.call(doing, 'connect', channel).catch(async (error: unknown) => {
      await connection.close();
      throw error;
    });
    return connection;
  };
}
