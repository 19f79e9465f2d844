import type { ServerNeed } from '../needs.js';
import type { ServerEngine } from './config.js';

interface Server {
  image: string;
  args: string[];
  /** Of its S3 API. */
  port: number;
  /** The user id that must own its data. */
  uid: number;
  accessKeyVariable: string;
  secretKeyVariable: string;
  pullHint: string;
}

const DATA = '/data';

const SERVERS: Record<ServerEngine, Server> = {
  minio: {
    image: 'pgsty/silo:RELEASE.2026-11-12T00-00-00Z',
    args: ['server', DATA, '--console-address', ':9001'],
    port: 9000,
    // Chainguard's build runs as this user. The others run as root, which can write there too.
    uid: 65532,
    accessKeyVariable: 'MINIO_ROOT_USER',
    secretKeyVariable: 'MINIO_ROOT_PASSWORD',
    pullHint:
      "MinIO's own images are withdrawn, and pulling one fails as if a login were missing. " +
      'Set "image" to a maintained build, such as pgsty/silo or cgr.dev/chainguard/minio, or use "--engine embedded".',
  },
  seaweedfs: {
    image: 'chrislusf/seaweedfs:4.53',
    args: ['mini', `-dir=${DATA}`, '-master.telemetry=false'],
    port: 8333,
    uid: 1000,
    accessKeyVariable: 'AWS_ACCESS_KEY_ID',
    secretKeyVariable: 'AWS_SECRET_ACCESS_KEY',
    pullHint: 'Set "image" to a SeaweedFS image that the host can reach, or use "--engine embedded".',
  },
};

export function serverOf(
  { engine, image }: { engine: ServerEngine; image?: string },
  { accessKey, secretKey }: { accessKey: string; secretKey: string },
): { server: ServerNeed; inside: number } {
  const { args, pullHint, uid, ...known } = SERVERS[engine];
  const server = {
    program: { image: image ?? known.image, args, pullHint },
    env: { [known.accessKeyVariable]: accessKey, [known.secretKeyVariable]: secretKey },
    data: { path: DATA, uid },
  };
  return { server, inside: known.port };
}
