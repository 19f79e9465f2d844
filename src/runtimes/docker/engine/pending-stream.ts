import { Duplex } from 'node:stream';

type Done = (error?: Error | null) => void;

/** Stands for a stream that is still being opened, as a socket does while it connects. */
export class PendingStream extends Duplex {
  private inner?: Duplex;

  constructor(private readonly opening: Promise<Duplex>) {
    super({ allowHalfOpen: false });
    opening.then(
      (inner) => this.join(inner),
      (error) => this.destroy(error),
    );
    // An idle stream has no listener when its link is cut. The next call reports that.
    this.on('error', () => undefined);
  }

  /** An agent calls this on each stream that it uses again. */
  ref(): this {
    return this;
  }

  override _read(): void {
    this.inner?.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: Done): void {
    this.opening.then((inner) => inner.write(chunk, done), done);
  }

  override _final(done: Done): void {
    this.inner?.end();
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.inner?.destroy();
    done(error);
  }

  private join(inner: Duplex): void {
    this.inner = inner;
    inner.on('data', (chunk) => this.push(chunk) || inner.pause());
    inner.on('end', () => this.push(null)).on('error', (error) => this.destroy(error));
    if (this.destroyed) inner.destroy();
  }
}
