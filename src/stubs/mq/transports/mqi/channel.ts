import { promisify } from 'node:util';
import { oneAtATime } from '../../../../base/concurrency.js';
import { MAX_MESSAGE_BYTES } from '../../wire/message.js';
import { REASON } from '../../wire/reasons.js';
import type { Destination } from '../transport.js';
import type { RawMessage } from './descriptor.js';
import type { Handle, Ibmmq } from './ibmmq.js';
import type { ChannelSettings } from './protocol.js';

interface GetOptions {
  waitMs: number;
  syncpoint: boolean;
  correlationId?: Buffer;
}

/** One for all connections, since a get blocks the thread and its data is copied out at once. */
let buffer = Buffer.allocUnsafe(64 * 1024);

export function reasonOf(error: unknown): number | undefined {
  return error instanceof Error && 'mqrc' in error ? Number(error.mqrc) : undefined;
}

/** The package's synchronous calls give their result to a callback. */
function outcome<T>(call: (done: (error: Error | null, value: T) => void) => void) {
  const result: { error?: Error; value?: T } = {};
  call((error, value) => Object.assign(result, { error: error ?? undefined, value }));
  return result;
}

/** One connection over a client channel, and so one unit of work. */
export class Channel {
  private readonly opened = new Map<string, Handle>();
  private readonly inTurn = oneAtATime();

  private constructor(
    private readonly mq: Ibmmq,
    private readonly connection: Handle,
  ) {}

  static async connect(mq: Ibmmq, settings: ChannelSettings): Promise<Channel> {
    const { user, password, tls } = settings;
    const options = Object.assign(new mq.MQCNO(), {
      Options: mq.MQC.MQCNO_CLIENT_BINDING,
      ApplName: 'stubctl',
      ClientConn: Object.assign(new mq.MQCD(), {
        ChannelName: settings.channel,
        ConnectionName: settings.connectionName,
        MaxMsgLength: MAX_MESSAGE_BYTES,
        SSLCipherSpec: tls?.cipherSpec ?? null,
        CertificateLabel: tls?.certificateLabel ?? null,
      }),
      SecurityParms: user ? Object.assign(new mq.MQCSP(), { UserId: user, Password: password }) : null,
      SSLConfig: tls?.keyRepository
        ? Object.assign(new mq.MQSCO(), { KeyRepository: tls.keyRepository, KeyRepoPassword: tls.password })
        : null,
    });
    return new Channel(mq, await promisify(mq.Connx)(settings.queueManager, options));
  }

  open(queue: string): Handle {
    const known = this.opened.get(queue);
    if (known) return known;
    const name = Object.assign(new this.mq.MQOD(), { ObjectName: queue });
    const options = this.flags('MQOO_INPUT_SHARED', 'MQOO_FAIL_IF_QUIESCING');
    const { error, value } = outcome<Handle>((done) =>
      this.mq.OpenSync(this.connection, name, options, done),
    );
    if (!value) throw error;
    this.opened.set(queue, value);
    return value;
  }

  /** Blocks the thread. It asks for no conversion, which would ruin packed decimals. */
  get(queue: string, wanted: GetOptions): RawMessage | undefined {
    const { waitMs, syncpoint, correlationId } = wanted;
    const descriptor = Object.assign(
      new this.mq.MQMD(),
      correlationId && { CorrelId: Buffer.from(correlationId) },
    );
    const options = Object.assign(new this.mq.MQGMO(), {
      Options: this.flags(
        syncpoint ? 'MQGMO_SYNCPOINT' : 'MQGMO_NO_SYNCPOINT',
        ...['MQGMO_WAIT', 'MQGMO_PROPERTIES_FORCE_MQRFH2', 'MQGMO_FAIL_IF_QUIESCING'],
      ),
      MatchOptions: this.flags(correlationId ? 'MQMO_MATCH_CORREL_ID' : 'MQMO_NONE'),
      WaitInterval: waitMs,
    });
    const object = this.open(queue);
    const { error, value: length = 0 } = outcome<number>((done) =>
      this.mq.GetSync(object, descriptor, options, buffer, done),
    );
    if (!error) return { descriptor: { ...descriptor }, data: Buffer.from(buffer.subarray(0, length)) };
    if (reasonOf(error) === REASON.NO_MSG_AVAILABLE) return undefined;
    if (reasonOf(error) !== REASON.TRUNCATED_MSG_FAILED) throw error;
    buffer = Buffer.allocUnsafe(Math.max(length, buffer.length * 2));
    return this.get(queue, wanted);
  }

  /** In turn, because the package busy-waits for a connection that is in use. */
  put(
    { queue, queueManager }: Destination,
    { descriptor, data }: RawMessage,
    syncpoint: boolean,
  ): Promise<void> {
    const name = Object.assign(new this.mq.MQOD(), {
      ObjectName: queue,
      ObjectQMgrName: queueManager ?? null,
    });
    // Under syncpoint, MQPUT1 by default does not wait to hear that the queue is missing or full.
    const flags = ['MQPMO_SYNC_RESPONSE', 'MQPMO_FAIL_IF_QUIESCING'];
    const Options = this.flags(syncpoint ? 'MQPMO_SYNCPOINT' : 'MQPMO_NO_SYNCPOINT', ...flags);
    const options = Object.assign(new this.mq.MQPMO(), { Options });
    const md = Object.assign(new this.mq.MQMD(), descriptor);
    return this.inTurn(() => promisify(this.mq.Put1)(this.connection, name, md, options, data));
  }

  commit(): void {
    this.mq.Cmit(this.connection);
  }

  private flags(...names: string[]): number {
    return names.reduce((bits, name) => bits | (this.mq.MQC[name] ?? 0), 0);
  }
}
