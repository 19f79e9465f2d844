import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { createS3Client } from '../../dist/stubs/s3/client.js';
import { BODY_KB, BUCKETS } from './manifest.js';
import { patiently, steadily } from './steady.js';

const KEYS = 100;
const PUTS_PER_SECOND = 2;
const LISTS_PER_SECOND = 0.1;

const bodyOf = (version) => `${version} `.padEnd(BODY_KB * 1024, String(version));

/** Overwrites a ring of keys, and reads each back before its next write, a lap and many kills later. */
export class S3Load {
  failed = 0;
  acknowledged = 0;
  lost = 0;
  /** For each key, the version that was last acknowledged and those that were sent since with no answer. */
  allowed = new Map();
  /** Every key of the stream's that a listing has shown. `retain` deletes them long before the end. */
  fed = new Set();

  constructor(env) {
    const { STUB_STORAGE_URL: url, STUB_STORAGE_REGION: region } = env;
    const { STUB_STORAGE_ACCESS_KEY: accessKey, STUB_STORAGE_SECRET_KEY: secretKey } = env;
    this.client = createS3Client({ fields: { url, region, accessKey, secretKey } }, { maxAttempts: 1 });
  }

  /** Bodies that the store has taken. */
  get stored() {
    return this.acknowledged + this.fed.size;
  }

  run(signal) {
    return Promise.all([
      steadily(PUTS_PER_SECOND, signal, (index) => this.replace(index).catch(() => this.failed++)),
      steadily(LISTS_PER_SECOND, signal, () => this.listFeed().catch(() => this.failed++)),
    ]);
  }

  async replace(version) {
    const Key = `key-${version % KEYS}`;
    await this.verify(Key);
    this.allowed.get(Key)?.push(version);
    await this.client.send(new PutObjectCommand({ Bucket: BUCKETS.client, Key, Body: bodyOf(version) }));
    this.allowed.set(Key, [version]);
    this.acknowledged++;
  }

  async verify(Key) {
    if (!this.allowed.has(Key)) return;
    const stored = await this.client.send(new GetObjectCommand({ Bucket: BUCKETS.client, Key })).then(
      ({ Body }) => Body.transformToString(),
      (error) => (error.name === 'NoSuchKey' ? undefined : Promise.reject(error)),
    );
    if (!this.allowed.get(Key).some((version) => bodyOf(version) === stored)) this.lost++;
  }

  async listFeed() {
    const { Contents = [] } = await this.client.send(new ListObjectsV2Command({ Bucket: BUCKETS.feed }));
    for (const { Key } of Contents) this.fed.add(Key);
  }

  async audit(place) {
    for (const key of this.allowed.keys()) await this.verify(key);
    await patiently(async () => !(await place.status('feed')).stats.inDoubt);
    await this.listFeed();
    const ledger = (await place.json('report', 'feed', '--ledger')).map(({ key }) => key);
    const listed = new Set(ledger);
    const absent = ledger.filter((key) => !this.fed.has(key));
    const unlisted = [...this.fed].filter((key) => !listed.has(key));
    return {
      'S3 puts': { acknowledged: this.acknowledged, lost: this.lost },
      "The S3 stream's ledger, against the store": {
        acknowledged: ledger.length,
        lost: absent.length + unlisted.length,
      },
    };
  }

  close() {
    this.client.destroy();
  }
}
