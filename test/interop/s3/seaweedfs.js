import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { freePort, serve, untilAnswers } from '../../../bench/support/processes.js';
import { need } from '../../../scripts/need.js';

const SERVICES = ['master', 'volume', 'filer', 'admin', 's3'];
/** Its defaults listen on every address, and report home. */
const PRIVATE = ['-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-master.telemetry=false'];
const S3_ONLY = ['-webdav=false', '-admin.ui=false', '-s3.port.iceberg=0', '-s3.port.lance=0'];

/** A real SeaweedFS on loopback. `fields` are named as a stub's are. */
export async function startSeaweedfs({ cores } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'seaweedfs-'));
  const ports = {};
  for (const name of SERVICES.flatMap((service) => [`${service}.port`, `${service}.port.grpc`]))
    ports[name] = await freePort();
  const fields = {
    url: `http://127.0.0.1:${ports['s3.port']}`,
    accessKey: 'seaweed',
    secretKey: 'seaweed-secret',
    region: 'us-east-1',
  };
  const portFlags = Object.entries(ports).map(([name, port]) => `-${name}=${port}`);
  const { pid, child } = serve(
    [join(need('seaweedfs'), 'bin/weed'), 'mini', `-dir=${folder}`, ...PRIVATE, ...S3_ONLY, ...portFlags],
    {
      cores,
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        AWS_ACCESS_KEY_ID: fields.accessKey,
        AWS_SECRET_ACCESS_KEY: fields.secretKey,
      },
    },
  );
  const ended = once(child, 'exit');
  async function stop() {
    // A polite stop is slow, and its data is not wanted.
    child.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
  await untilAnswers(() => fetch(fields.url)).catch(async (error) => {
    await stop();
    throw error;
  });
  return { fields, pid, stop };
}
