import { once } from 'node:events';
import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import rhea, { type AmqpError, type Connection, type EventContext, type Session } from 'rhea';
import { messageOf } from '../../../../base/errors.js';
import type { Peer } from '../../../../worker/spec.js';
import { MqError, REASON, reasonOfCondition, withoutReason } from '../../wire/reasons.js';
import { keepOutcomesApart, receiveBytes } from '../../wire/rhea-session.js';
import { broken } from '../transport.js';

const CONNECT_TIMEOUT_MS = 15_000;
const IDLE_TIMEOUT_MS = 30_000;
const CLOSE_TIMEOUT_MS = 1000;
const ENDINGS = ['disconnected', 'connection_close', 'connection_error', 'protocol_error', 'error'];

/** `sentence` has no full stop, so that the broker's own words can follow. */
export function refusal(sentence: string, error: unknown): MqError {
  const { condition, description } = (error ?? {}) as AmqpError;
  const cause = withoutReason(description ?? condition ?? 'the broker gave no reason.');
  return new MqError(reasonOfCondition(condition) ?? REASON.UNEXPECTED_ERROR, `${sentence}: ${cause}`);
}

/** rhea writes each frame by itself. This makes one system call of all that it writes in a tick. */
function batchWrites(socket: Socket): Socket {
  const write = socket.write.bind(socket);
  socket.write = (chunk: Uint8Array) => {
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    return write(chunk);
  };
  return socket.setNoDelay();
}

/** One AMQP connection, and the promise that nothing which waits on it waits for ever. */
export class Wire {
  private readonly connection: Connection;
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly address: string;
  private socket?: Socket;
  private failure?: MqError;

  constructor(
    { fields, tls }: Peer,
    private readonly lost: (error: Error) => void,
  ) {
    const url = new URL(fields.amqpUrl ?? '');
    const secure = url.protocol === 'amqps:';
    const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port || (secure ? 5671 : 5672))];
    const connect = (_port: number, _host: string, _options: unknown, connected: () => void) => {
      this.socket = secure
        ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...tls }, connected)
        : connectTcp({ host, port }, connected);
      return batchWrites(this.socket);
    };
    const container = rhea.create_container();
    this.address = url.host;
    this.connection = container.connect({
      host,
      port,
      username: fields.user ?? 'anonymous',
      password: fields.password,
      reconnect: false,
      idle_time_out: IDLE_TIMEOUT_MS,
      connection_details: () => ({ host, port, connect }),
    });
    for (const event of ENDINGS) {
      container.on(event, (ending: EventContext | Error) => {
        this.fail(ending instanceof Error ? ending : (ending.error ?? 'the broker closed it'));
      });
    }
  }

  async opened(): Promise<void> {
    const timer = setTimeout(() => this.fail('it does not answer'), CONNECT_TIMEOUT_MS);
    await this.until<unknown>((resolve) => this.connection.once('connection_open', resolve)).finally(() =>
      clearTimeout(timer),
    );
  }

  /** Each link gets a session to itself, because in rhea a link with no credit holds up its whole session. */
  session(): Session {
    const session = this.connection.create_session();
    keepOutcomesApart(session);
    receiveBytes(session);
    session.on('session_error', () => this.fail(refusal('a session ended', session.error)));
    session.begin();
    return session;
  }

  /** A promise that is rejected if the connection ends first. */
  until<T = void>(begin: (resolve: (value: T) => void, reject: (error: Error) => void) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const leaving =
        <Value>(settle: (value: Value) => void) =>
        (value: Value) => {
          this.waiting.delete(reject);
          settle(value);
        };
      this.waiting.add(reject);
      begin(leaving(resolve), leaving(reject));
    });
  }

  assertOpen(): void {
    if (this.failure) throw this.failure;
  }

  fail(cause: unknown): void {
    if (this.failure) return;
    this.failure = broken(`No connection to ${this.address}: ${messageOf(cause).replace(/\.$/, '')}.`);
    for (const reject of this.waiting) reject(this.failure);
    this.socket?.destroy();
    // rhea stops its heartbeat timers only when it sees the stream end, and starts one after each read.
    process.nextTick(() => this.socket?.emit('end'));
    this.lost(this.failure);
  }

  /** Waits for the broker's own close, which shows that it has read every acknowledgement. */
  async close(): Promise<void> {
    const { socket } = this;
    if (!socket || this.failure) return;
    const timer = setTimeout(() => this.fail('it was closed'), CLOSE_TIMEOUT_MS);
    this.connection.close();
    await Promise.allSettled([once(socket, 'close')]);
    clearTimeout(timer);
  }
}
