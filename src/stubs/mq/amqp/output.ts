import type { Socket } from 'node:net';
import type { Typed } from 'rhea';
import { types } from '../wire/amqp-values.js';

/** A data offset of two words, and the type of an AMQP frame. */
const OFFSET_AND_TYPE = 0x0200;
const FIRST_BUFFER_BYTES = 2048;
/** Past this, no new delivery starts until the client has read. */
const MOST_UNREAD_BYTES = 1024 ** 2;

/** The frames of one connection. All those of a tick leave in one write. */
export class Output {
  private writer?: InstanceType<typeof types.Writer>;
  private starved = false;

  constructor(
    private readonly socket: Socket,
    private readonly hooks: { beforeWrite(): void; onRoom(): void },
  ) {}

  /** After a false, `onRoom` is called when that changes. */
  hasRoom(): boolean {
    const room =
      this.socket.writable && this.socket.writableLength + (this.writer?.position ?? 0) < MOST_UNREAD_BYTES;
    this.starved ||= !room;
    return room;
  }

  send(channel: number, performative: Typed, payload?: Buffer): void {
    if (!this.writer) process.nextTick(() => this.flush());
    this.writer ??= new types.Writer(Buffer.allocUnsafe(FIRST_BUFFER_BYTES));
    const { writer } = this;
    const start = writer.position;
    writer.skip(4);
    writer.write_uint(OFFSET_AND_TYPE, 2);
    writer.write_uint(channel, 2);
    writer.write(performative);
    if (payload) writer.write_bytes(payload);
    writer.buffer.writeUInt32BE(writer.position - start, start);
  }

  private flush(): void {
    const frames = this.writer?.toBuffer();
    this.writer = undefined;
    if (!frames || !this.socket.writable) return;
    this.hooks.beforeWrite();
    this.socket.write(frames, () => {
      if (!this.starved) return;
      this.starved = false;
      // A write may call back within its own tick, and a deep queue would then keep every other client waiting.
      setImmediate(this.hooks.onRoom);
    });
  }
}
