import { Duplex } from 'node:stream';
import { SCARCE_STREAMS } from './engine/agent.js';
import type { Engine } from './engine/engine.js';
import { frames, STDOUT } from './engine/frames.js';

const script = (port: number) =>
  `process.stdin.pipe(net.connect(${port}, '127.0.0.1').on('close', () => process.stdin.destroy())).pipe(process.stdout)`;

/** The process's input, and its output without the engine's framing. */
function unframed(attached: Duplex): Duplex {
  const incoming = frames(attached);
  return new Duplex({
    allowHalfOpen: false,
    async read() {
      try {
        let next = await incoming.next();
        while (!next.done && next.value.source !== STDOUT) next = await incoming.next();
        this.push(next.done ? null : next.value.bytes);
      } catch (error) {
        this.destroy(error as Error);
      }
    },
    write: (chunk, _encoding, done) => attached.write(chunk, done),
    destroy(error, done) {
      attached.destroy();
      done(error);
    },
  });
}

/** Reaches a worker's port through the engine alone, by a process in its container, where the host's is out of reach. */
export class Relays {
  private free: number;
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly engine: Engine) {
    this.free = engine.link.scarce ? SCARCE_STREAMS : Number.POSITIVE_INFINITY;
  }

  async open(container: string, port: number): Promise<Duplex> {
    if (this.free-- <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    const leave = () => {
      this.free++;
      this.waiting.shift()?.();
    };
    try {
      return unframed(await this.attach(container, port)).once('close', leave);
    } catch (error) {
      leave();
      throw error;
    }
  }

  private attach(container: string, port: number): Promise<Duplex> {
    const options = { Cmd: ['node', '-e', script(port)], AttachStdin: true, AttachStdout: true };
    return this.engine.call(async (docker) => {
      const exec = await docker.getContainer(container).exec(options);
      return exec.start({ hijack: true, stdin: true });
    });
  }
}
