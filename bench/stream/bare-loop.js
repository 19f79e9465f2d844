// node bare-loop.js WARM_MS MEASURE_MS CONCURRENCY: the SDK as it comes, sending one buffer. Prints PUTs a second.
import { randomBytes, randomUUID } from 'node:crypto';
import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';

const [warmMs, measureMs, concurrency] = process.argv.slice(2).map(Number);
const { STUB_STORAGE_URL, STUB_STORAGE_REGION, STUB_STORAGE_ACCESS_KEY, STUB_STORAGE_SECRET_KEY } =
  process.env;
const client = new S3Client({
  endpoint: STUB_STORAGE_URL,
  region: STUB_STORAGE_REGION,
  credentials: { accessKeyId: STUB_STORAGE_ACCESS_KEY, secretAccessKey: STUB_STORAGE_SECRET_KEY },
  forcePathStyle: true,
  defaultsMode: 'legacy',
});
const Body = randomBytes(64 * 1024);
const fromMs = performance.now() + warmMs;
let count = 0;

async function loop() {
  for (;;) {
    await client.send(new PutObjectCommand({ Bucket: 'feed', Key: randomUUID(), Body }));
    if (performance.now() >= fromMs + measureMs) return;
    if (performance.now() >= fromMs) count++;
  }
}

await Promise.all(Array.from({ length: concurrency }, loop));
console.log(count / (measureMs / 1000));
