import { Duplex } from 'node:stream';
import type { ClientChannel } from 'ssh2';

/**
 * A channel as a well-behaved stream. ssh2's own cannot be destroyed with an error, and ends as if complete when the
 * link is cut.
 */
export class ChannelStream extends Duplex {
  constructor(private readonly channel: ClientChannel) {
    super({ allowHalfOpen: false });
    channel.on('data', (chunk: Buffer) => this.push(chunk) || channel.pause());
    channel.on('error', (error: Error) => this.destroy(error));
    // An idle stream may have no listener when the link is cut. Its next use fails instead.
    this.on('error', () => undefined);
  }

  override _read(): void {
    this.channel.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error | null) => void): void {
    // What the far end no longer reads is dropped, so that its last words can still be read.
    if (!this.channel.writable) done();
    else this.channel.write(chunk, done);
  }

  override _final(done: () => void): void {
    this.channel.end();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.channel.close();
    this.channel.resume();
    done(error);
  }
}
