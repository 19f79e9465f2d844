// For a small request, Node's streams cost more than all the rest: a new buffer for each read, and an object and
// a tick for each write. This is the one place that reaches under them, and it steps aside where it cannot.
import { writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { hasCode } from '../../../base/errors.js';

interface Handle {
  /** Negative on Windows. */
  fd: number;
  useUserBuffer?: unknown;
}

const sharedBuffer = Buffer.allocUnsafeSlow(64 * 1024);

function onRead(this: LeanSocket, length: number): boolean {
  const bytes = sharedBuffer.subarray(0, length);
  if (!this.lends) return this.push(Buffer.from(bytes));
  this.emit('data', bytes);
  return true;
}

export class LeanSocket extends Socket {
  /** While this is true, the bytes of a `data` event are good only until its listener returns. */
  lends = true;
  private readonly descriptor: number;

  private constructor(handle: Handle) {
    // `onread` is documented, but a server has no way to pass it to the sockets that it accepts.
    super({ handle, onread: { buffer: sharedBuffer, callback: onRead } } as SocketConstructorOpts);
    this.descriptor = handle.fd;
  }

  /** Takes over the connection of a socket that has not been read from. */
  static adopt(accepted: Socket): Socket {
    const handle: Handle | undefined = Reflect.get(accepted, '_handle');
    if (typeof handle?.useUserBuffer !== 'function') return accepted;
    Reflect.set(accepted, '_handle', null);
    accepted.destroy();
    return new LeanSocket(handle);
  }

  /** As `write`, but straight to the kernel if nothing is queued and it has room. */
  writeNow(text: string, encoding: 'latin1' | 'utf8'): void {
    const written = this.tryWrite(text, encoding);
    const size = encoding === 'latin1' ? text.length : Buffer.byteLength(text);
    if (written < size) this.write(Buffer.from(text, encoding).subarray(written));
  }

  private tryWrite(text: string, encoding: 'latin1' | 'utf8'): number {
    // Once it is closed, its descriptor may be another's.
    if (this.descriptor < 0 || !this.writable || this.writableLength > 0) return 0;
    try {
      return writeSync(this.descriptor, text, null, encoding);
    } catch (error) {
      if (!hasCode(error, 'EAGAIN')) this.destroy(error as Error);
      return 0;
    }
  }
}
