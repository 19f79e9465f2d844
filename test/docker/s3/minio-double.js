// A double of the MinIO images: it holds to their documented start-up contract, and SeaweedFS then serves S3.
import { spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';

function demand(holds, what) {
  if (holds) return;
  console.error(`FATAL ${what}`);
  process.exit(1);
}

const { MINIO_ROOT_USER: user = '', MINIO_ROOT_PASSWORD: password = '' } = process.env;
const args = process.argv.slice(2).join(' ');
demand(args === 'server /data --console-address :9001', `unexpected arguments: ${args}`);
demand(user.length >= 3, 'MINIO_ROOT_USER needs 3 characters or more');
demand(password.length >= 8, 'MINIO_ROOT_PASSWORD needs 8 characters or more');
demand(process.getuid() === 65532, "it must run as the image's own user");
accessSync('/data', constants.W_OK);

const env = { AWS_ACCESS_KEY_ID: user, AWS_SECRET_ACCESS_KEY: password, TMPDIR: '/data' };
const flags = ['mini', '-dir=/data', '-master.telemetry=false', '-s3.port=9000'];
spawn('/weed', flags, { env, stdio: 'inherit' }).on('exit', (code) => process.exit(code ?? 1));
process.on('SIGTERM', () => process.exit(0));
