import type { Duplex } from 'node:stream';
import ssh2, { type Client } from 'ssh2';
import { hasCode, messageOf, StubctlError } from '../../base/errors.js';
import { hostKeyCheck } from './host-key.js';
import { keyText } from './known-hosts.js';
import { Login, type Untimed } from './login.js';
import type { SshOptions } from './options.js';
import type { Hop } from './route.js';

export const PINGS_PER_SILENCE = 5;

export interface Link {
  client: Client;
  socket: Duplex;
}

function reasonFor(error: unknown): string {
  if (hasCode(error, 'ECONNREFUSED')) return 'the connection was refused. Check the port, and that sshd runs';
  if (hasCode(error, 'ENOTFOUND', 'EAI_AGAIN')) return 'no such name. Check it, or add it to ~/.ssh/config';
  return messageOf(error).replace(/\.$/, '');
}

/** A time limit that stands still during untimed steps, and starts afresh after each. */
function deadline(limitMs: number, expire: () => void): { untimed: Untimed; cancel(): void } {
  let waiting = 0;
  const timer = setTimeout(() => waiting === 0 && expire(), limitMs);
  return {
    cancel: () => clearTimeout(timer),
    untimed(step) {
      waiting++;
      return step().finally(() => {
        waiting--;
        timer.refresh();
      });
    },
  };
}

/** Checks the server's key and logs in, over the stream that `open` gives. */
export async function handshake(hop: Hop, open: () => Promise<Duplex>, options: SshOptions): Promise<Link> {
  const hostKey = await hostKeyCheck(hop, options.progress);
  const client = new ssh2.Client();
  let fail: (error: unknown) => void = () => undefined;
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  const unreachable = (reason: string) =>
    fail(new StubctlError(`Cannot reach ${hop.label} over SSH: ${reason}.`));
  const limit = deadline(hop.connectTimeoutMs, () =>
    unreachable(`no answer in ${hop.connectTimeoutMs / 1000} s`),
  );
  const login = new Login(hop, options, limit.untimed);
  const abort = () => fail(options.signal?.reason);
  options.signal?.addEventListener('abort', abort);

  client.on('close', () => unreachable('it closed the connection'));
  client.on('error', (error) => {
    if (error.level === 'agent') login.passOver(error);
    else if (/too many authentication/i.test(error.message)) {
      fail(login.refusal('It allows no more tries. Name the right key with --ssh-key.'));
    } else unreachable(reasonFor(error));
  });

  let socket: Duplex | undefined;
  let trusted: Buffer | undefined;
  try {
    options.signal?.throwIfAborted();
    socket = await Promise.race([open(), failure]);
    client.connect({
      sock: socket,
      username: hop.user,
      algorithms: { serverHostKey: hostKey.algorithms },
      strictVendor: false,
      readyTimeout: 0,
      keepaliveInterval: hop.silenceMs / PINGS_PER_SILENCE,
      // The connection judges silence itself: a ping's answer can be stuck behind a long upload.
      keepaliveCountMax: Number.MAX_SAFE_INTEGER,
      hostVerifier: (key: Buffer, accept: (valid: boolean) => void) => {
        // A long connection exchanges keys again.
        if (trusted) return accept(trusted.equals(key));
        trusted = Buffer.from(key);
        limit
          .untimed(async () => hostKey.verify(keyText(key)))
          .then(() => accept(true))
          .catch(fail);
      },
      authHandler: (methods, _partial, attempt) => void login.next(methods).then(attempt).catch(fail),
    });
    await Promise.race([new Promise<void>((resolve) => client.once('ready', resolve)), failure]);
    return { client, socket };
  } catch (error) {
    socket?.destroy();
    throw error;
  } finally {
    limit.cancel();
    options.signal?.removeEventListener('abort', abort);
  }
}
