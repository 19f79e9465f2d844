import { join } from 'node:path';
import { need } from '../scripts/need.js';
import { inTurns, medianOf, medianRatio, timeMs } from './support/figures.js';
import { freePort, run, SERVER_CORE, serve, untilAnswers } from './support/processes.js';
import { workspace } from './support/stubs.js';

const ROUNDS = 7;
const STATUS_TARGET_MS = 400;

async function wiremockStartMs(folder) {
  const jar = join(need('wiremock'), 'wiremock.jar');
  const port = await freePort();
  const command = ['java', '-jar', jar, '--port', port, '--bind-address', '127.0.0.1', '--root-dir', folder];
  let server;
  const ms = await timeMs(() => {
    server = serve(command, { cores: SERVER_CORE });
    return untilAnswers(() => fetch(`http://127.0.0.1:${port}/__admin/health`));
  });
  await server.stop();
  return ms;
}

/** Everything on one core: the CLI and all five stubs of the shipped manifest, from nothing. */
export default async function measure() {
  const { folder, stubctl, remove } = workspace({ cores: SERVER_CORE });
  try {
    const rounds = await inTurns(ROUNDS, {
      up: () => timeMs(() => stubctl('up')),
      status: () => timeMs(() => stubctl('status')),
      down: () => timeMs(() => stubctl('down', '--volumes')),
      node: () => timeMs(() => run([process.execPath, '-e', ''], { cores: SERVER_CORE })),
      wiremock: () => wiremockStartMs(folder),
    });
    const seconds = (name) => `${(medianOf(rounds, name) / 1000).toFixed(2)} s`;
    const share = medianRatio(rounds, 'up', 'wiremock');
    return [
      {
        title: '`up` of the shipped manifest',
        measured: `${share.toFixed(2)} of WireMock's start (${seconds('up')} against ${seconds('wiremock')})`,
        target: 'under 1',
        met: share < 1,
      },
      {
        title: '`status`',
        measured: `${seconds('status')}, ${medianRatio(rounds, 'status', 'node').toFixed(1)} times an empty Node.js start`,
        target: 'within 0.4 s',
        met: medianOf(rounds, 'status') <= STATUS_TARGET_MS,
      },
    ];
  } finally {
    await remove();
  }
}
