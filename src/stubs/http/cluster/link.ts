import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { bundleFile } from '../../../base/package.js';
import type { MockPlan, Tuning } from '../config.js';
import type { Handler } from '../server/reply.js';
import { Request } from '../server/request.js';
import type { Session } from '../sessions/session.js';
import type { Report, Setup, ToFollower, ToPrimary } from './messages.js';

export interface Primary {
  handle: Handler;
  take(report: Report): void;
  lost(link: Link, reason: string): void;
}

/** The primary's end of one follower. */
export class Link {
  connections = 0;
  /** It has been told what to serve, and is still there. */
  ready = false;
  private readonly child: ChildProcess;
  /** Those that wait for a message, in the order in which it will come. */
  private readonly waiting: (() => void)[] = [];
  private readonly listening: Promise<void>;
  private serials = new Map<MockPlan, number>();
  private nextSerial = 0;
  private gone = false;

  constructor(
    readonly setup: Setup,
    private readonly primary: Primary,
  ) {
    this.child = fork(bundleFile('http-follower.entry'), { serialization: 'advanced', stdio: 'inherit' });
    this.child.on('message', (message: ToPrimary) => this.receive(message));
    this.child.once('error', ({ message }) => this.end(message));
    this.child.once('exit', (code, signal) => this.end(signal ?? `exit code ${code}`));
    this.listening = this.answer().then(() => this.send({ type: 'setup', setup }));
  }

  accept(socket: Socket): void {
    this.child.send({ type: 'socket' } satisfies ToFollower, socket, (error) => error && socket.destroy());
  }

  async collect(): Promise<void> {
    if (!this.ready) return;
    this.send({ type: 'sync' });
    await this.answer();
  }

  async publish(session: Session | undefined, tuning: Tuning): Promise<void> {
    await this.listening;
    const known = this.serials;
    this.serials = new Map();
    const mocks = (session?.mocks ?? []).map(({ plan, state: { id } }) => {
      const serial = known.get(plan) ?? this.nextSerial++;
      this.serials.set(plan, serial);
      return { id, serial, plan: known.has(plan) ? undefined : plan };
    });
    this.send({ type: 'sync', serving: { sessionId: session?.id ?? '', mocks, tuning } });
    await this.answer();
    this.ready = !this.gone;
  }

  stop(): void {
    this.gone = true;
    this.child.kill('SIGKILL');
  }

  private answer(): Promise<void> {
    return new Promise((resolve) => (this.gone ? resolve() : this.waiting.push(resolve)));
  }

  /** A message that cannot be sent means that the follower has died, which its exit reports. */
  private send(message: ToFollower): void {
    this.child.send(message, () => undefined);
  }

  private receive(message: ToPrimary): void {
    if (message.type === 'relay') {
      const { ticket, request, ageMs } = message;
      this.primary.handle(Request.from(request, performance.now() - ageMs), {
        send: (reply) => this.send({ type: 'reply', ticket, reply }),
      });
      return;
    }
    if (message.type === 'report') {
      this.connections = message.report.connections;
      this.primary.take(message.report);
    }
    if (message.type === 'listening' || message.report.history) this.waiting.shift()?.();
  }

  private end(reason: string): void {
    const expected = this.gone;
    this.gone = true;
    this.ready = false;
    this.connections = 0;
    for (const resolve of this.waiting.splice(0)) resolve();
    if (!expected) this.primary.lost(this, reason);
  }
}
