import type { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { ClientCallback, ClientChannel } from 'ssh2';
import { messageOf, StubctlError } from '../../base/errors.js';
import { shellQuote } from '../../base/quote.js';
import { ChannelStream } from './channel.js';
import { ConnectionLostError, ForwardingForbiddenError, SocketUnavailableError } from './errors.js';
import { type Link, PINGS_PER_SILENCE } from './handshake.js';
import type { Hop } from './route.js';

const ADMINISTRATIVELY_PROHIBITED = 1;
const KEPT_STDERR_CHARS = 16 * 1024;
/** What ssh itself exits with when a command gave no exit status. */
const NO_EXIT_STATUS = 255;

export interface CommandResult {
  code: number;
  stdout: string;
  stderr: string;
}

class ChannelRefusedError extends StubctlError {}

const isProhibited = (error: unknown) =>
  error instanceof ChannelRefusedError && Object(error.cause).reason === ADMINISTRATIVELY_PROHIBITED;

/** One logged-in connection, which carries any number of streams and commands. */
export class SshConnection {
  /** After aliases: the name by which users reach the host's published ports. */
  readonly hostname: string;
  readonly user: string;
  private readonly label: string;
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly diagnoses = new Map<string, Promise<Error>>();
  private readonly watchdog: NodeJS.Timeout;
  private lost?: ConnectionLostError;

  constructor(
    private readonly link: Link,
    hop: Hop,
    private readonly jump?: SshConnection,
  ) {
    ({ hostname: this.hostname, user: this.user, label: this.label } = hop);
    const lose = (reason: string) => this.end(`The SSH connection to ${hop.label} was lost: ${reason}.`);
    // Counted in ticks, so that a pause of this process is not taken for the host's silence.
    let silentTicks = 0;
    this.watchdog = setInterval(() => {
      if (++silentTicks === PINGS_PER_SILENCE) lose(`no answer in ${hop.silenceMs / 1000} s`);
    }, hop.silenceMs / PINGS_PER_SILENCE);
    link.socket.on('data', () => {
      silentTicks = 0;
    });
    link.client.on('error', (error) => lose(error.message.replace(/\.$/, '')));
    link.client.on('end', () => lose('the host closed it')).on('close', () => lose('the host closed it'));
  }

  /** A stream to a Unix socket on the host. */
  async openSocket(path: string): Promise<Duplex> {
    try {
      return await this.forward(path, (done) => this.link.client.openssh_forwardOutStreamLocal(path, done));
    } catch (error) {
      if (!(error instanceof ChannelRefusedError)) throw error;
      // Parallel calls share one diagnosis, because sshd allows few commands at once.
      const diagnosis =
        this.diagnoses.get(path) ?? this.diagnose(path).finally(() => this.diagnoses.delete(path));
      this.diagnoses.set(path, diagnosis);
      throw await diagnosis;
    }
  }

  /** A stream to a TCP port, as the host sees it. */
  async openPort(host: string, port: number): Promise<Duplex> {
    const what = `${host} port ${port}`;
    try {
      return await this.forward(what, (done) =>
        this.link.client.forwardOut('127.0.0.1', 0, host, port, done),
      );
    } catch (error) {
      if (!isProhibited(error)) throw error;
      throw new ForwardingForbiddenError(
        `sshd on ${this.label} does not forward to ${what}. See its AllowTcpForwarding.`,
      );
    }
  }

  /** A command's input and output. If the command fails, so does the stream, with what it wrote to stderr. */
  spawn(command: string): Promise<Duplex> {
    return this.execute(command, (stream, code, stderr) => {
      if (code === 0) stream.push(null);
      else
        stream.destroy(
          new StubctlError(`"${command}" failed on ${this.label}: ${stderr.trim() || `exit code ${code}`}`),
        );
    });
  }

  /** Runs a command to its end. An exit code other than 0 is a result, not an error. */
  async run(command: string, { input = '' }: { input?: string | Uint8Array } = {}): Promise<CommandResult> {
    let outcome = { code: NO_EXIT_STATUS, stderr: '' };
    const stream = await this.execute(command, (ended, code, stderr) => {
      outcome = { code, stderr };
      ended.push(null);
    });
    const stdout = await text(stream.end(input));
    return { ...outcome, stdout };
  }

  async close(): Promise<void> {
    this.link.client.end();
    this.end(`The SSH connection to ${this.label} is closed.`);
  }

  private end(message: string): void {
    if (this.lost) return;
    this.lost = new ConnectionLostError(message);
    clearInterval(this.watchdog);
    for (const fail of this.waiting) fail(this.lost);
    this.link.socket.destroy();
    void this.jump?.close();
  }

  /** sshd gives one answer for a socket that is missing, closed to the user, or not to be forwarded. */
  private async diagnose(path: string): Promise<Error> {
    const socket = shellQuote(path);
    const { stdout } = await this.run(
      `test -S ${socket} && echo exists && test -w ${socket} && echo writable`,
    );
    if (!stdout.includes('exists')) return new SocketUnavailableError(`${this.label} has no socket ${path}.`);
    if (!stdout.includes('writable'))
      return new SocketUnavailableError(`${this.user} may not open ${path} on ${this.label}.`);
    return new ForwardingForbiddenError(
      `sshd on ${this.label} does not forward to ${path}, or nothing listens there. See its AllowStreamLocalForwarding.`,
    );
  }

  private forward(what: string, request: (done: ClientCallback) => void): Promise<Duplex> {
    return this.open(`connect to ${what}`, request, (channel, stream) =>
      channel.on('end', () => stream.push(null)),
    );
  }

  private execute(
    command: string,
    onExit: (stream: Duplex, code: number, stderr: string) => void,
  ): Promise<Duplex> {
    const request = (done: ClientCallback) => this.link.client.exec(command, done);
    return this.open('start a command', request, (channel, stream) => {
      let stderr = '';
      channel.stderr.setEncoding('utf8').on('data', (more) => {
        stderr = (stderr + more).slice(-KEPT_STDERR_CHARS);
      });
      channel.on('close', (code?: number | null) =>
        setImmediate(() => onExit(stream, code ?? NO_EXIT_STATUS, stderr)),
      );
    });
  }

  /** `watch` is called at once, since a quick command can be over before a promise's reader runs. */
  private open(
    action: string,
    request: (done: ClientCallback) => void,
    watch: (channel: ClientChannel, stream: Duplex) => void,
  ): Promise<Duplex> {
    return new Promise((resolve, reject) => {
      if (this.lost) return reject(this.lost);
      this.waiting.add(reject);
      // The reason is on its way.
      if (!this.link.socket.writable) return;
      request((cause, channel) => {
        this.waiting.delete(reject);
        if (cause) {
          const reason = messageOf(cause).replace(/^.*open failure: /, '');
          return reject(new ChannelRefusedError(`${this.label} could not ${action}: ${reason}.`, { cause }));
        }
        const stream = new ChannelStream(channel);
        const fail = (error: Error) => stream.destroy(error);
        this.waiting.add(fail);
        watch(
          channel,
          stream.on('close', () => this.waiting.delete(fail)),
        );
        resolve(stream);
      });
    });
  }
}
