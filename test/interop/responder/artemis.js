import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, run, serve, untilAnswers } from '../../../bench/support/processes.js';
import { need } from '../../../scripts/need.js';

const OTHER_PROTOCOLS = ['amqp', 'hornetq', 'mqtt', 'stomp'].map((name) => `--no-${name}-acceptor`);

/** Starts a real ActiveMQ Artemis on loopback, which has these queues and makes no others. Gives the keys of an mq stub. */
export async function startArtemis(queues, { cores } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'stubctl-artemis-'));
  const [port, user, password] = [await freePort(), 'app', 'artemis-test'];
  await run([
    ...[join(need('artemis'), 'bin/artemis'), 'create', folder, '--force', '--silent', '--no-web', '--nio'],
    ...[
      '--host',
      '127.0.0.1',
      '--default-port',
      String(port),
      ...OTHER_PROTOCOLS,
      '--no-autotune',
      '--no-autocreate',
    ],
    ...[
      '--user',
      user,
      '--password',
      password,
      '--require-login',
      '--queues',
      queues.join(','),
      '--java-memory',
      '1G',
    ],
  ]);
  // A nearly full disk would otherwise stop all producers.
  const settings = join(folder, 'etc/broker.xml');
  writeFileSync(settings, readFileSync(settings, 'utf8').replace(/(?<=<max-disk-usage>)\d+/, '100'));
  const server = serve([join(folder, 'bin/artemis'), 'run'], { cores });
  await untilAnswers(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  });
  return {
    mq: { engine: 'external', amqpUrl: `amqp://127.0.0.1:${port}`, user, password },
    async stop() {
      server.child.kill('SIGKILL');
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
