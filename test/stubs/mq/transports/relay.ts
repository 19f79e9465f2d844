import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

const PORT = /(?<=127\.0\.0\.1[:(])\d+/;

/** Stands between a client and the loopback address in `endpoint`, so that a test can cut the line. */
export async function relayTo(endpoint) {
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(Number(PORT.exec(endpoint)[0]), '127.0.0.1');
    sockets.add(near).add(far);
    pipeline(near, far, near, () => far.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  function cut() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  onTestFinished(cut);
  return {
    endpoint: endpoint.replace(PORT, port),
    cut,
    mend: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}
