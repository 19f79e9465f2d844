import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** The network between a stream and its store. Its `mode` is `open`, `down`, or `mute`, which loses the answers. */
export async function startRelay(url) {
  const sockets = new Set();
  let mode = 'open';
  const server = createServer((near) => {
    if (mode === 'down') return near.resetAndDestroy();
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket.on('error', () => other.destroy()).on('close', () => other.destroy());
    }
    near.pipe(far);
    far.on('data', (chunk) => mode === 'open' && near.write(chunk));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    /** Cuts every connection too. */
    set(next) {
      mode = next;
      for (const socket of sockets) socket.destroy();
      sockets.clear();
    },
  };
}
