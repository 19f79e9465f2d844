import { createHash, createHmac, randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import {
  CreateBucketCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { createS3Client } from '../dist/stubs/s3/client.js';
import { startSeaweedfs } from '../test/interop/s3/seaweedfs.js';
import { inTurns, median, medianOf, medianRatio } from './support/figures.js';
import { memoryMb, SERVER_CORE, untilAnswers } from './support/processes.js';
import { workspace } from './support/stubs.js';
import { wrk } from './support/wrk.js';

const Bucket = 'bench';
const OBJECT_BYTES = 64 * 1024;
const KEYS = 200;
/** On one core, Node's compiler competes with the first few thousand requests. */
const WARM_UP_SECONDS = 8;
const MIB = 1024 ** 2;

async function withEmbedded(buckets, measure) {
  const space = workspace({ manifest: { stubs: { s3: { kind: 's3', buckets } } }, cores: SERVER_CORE });
  try {
    await space.stubctl('up');
    const env = JSON.parse(await space.stubctl('env', '--format', 'json'));
    const { STUB_S3_URL: url, STUB_S3_ACCESS_KEY: accessKey, STUB_S3_SECRET_KEY: secretKey } = env;
    const fields = { url, accessKey, secretKey, region: env.STUB_S3_REGION };
    return await measure({ fields, pid: (await space.status('s3')).pid, folder: space.folder });
  } finally {
    await space.remove();
  }
}

/** A wrk script that goes round presigned URLs for `KEYS` keys. */
async function scriptFor(method, fields, folder) {
  const { url } = fields;
  const client = createS3Client({ fields });
  // Without this the URL carries the checksum of an empty body, which SeaweedFS holds the upload to.
  client.config.requestChecksumCalculation = async () => 'WHEN_REQUIRED';
  const Command = method === 'PUT' ? PutObjectCommand : GetObjectCommand;
  const paths = [];
  for (let index = 0; index < KEYS; index++)
    paths.push((await getSignedUrl(client, new Command({ Bucket, Key: `key-${index}` }))).slice(url.length));
  const body = method === 'PUT' ? `"${randomBytes(OBJECT_BYTES / 2).toString('hex')}"` : 'nil';
  const script = join(folder, `${method}-${new URL(url).port}.lua`);
  writeFileSync(
    script,
    `local paths, body, requests, sent = { "${paths.join('", "')}" }, ${body}, {}, 0
    function init() for i, path in ipairs(paths) do requests[i] = wrk.format("${method}", path, nil, body) end end
    function request() sent = sent + 1 return requests[sent % #requests + 1] end`,
  );
  return script;
}

async function loaderFor(method, { fields }, folder) {
  const script = await scriptFor(method, fields, folder);
  const load = async (seconds = 3) => {
    const { perSecond, errors } = await wrk(fields.url, { script, seconds, connections: 32 });
    if (errors > 0) throw new Error(`${errors} of the ${method}s to ${fields.url} failed.`);
    return perSecond;
  };
  await load(WARM_UP_SECONDS);
  return load;
}

async function inParallel(count, work) {
  let next = 0;
  const lane = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: 16 }, lane));
}

async function rates(ours) {
  const theirs = await startSeaweedfs({ cores: SERVER_CORE });
  try {
    const Body = randomBytes(OBJECT_BYTES);
    for (const client of [ours, theirs].map((server) => createS3Client(server))) {
      await untilAnswers(() => client.send(new CreateBucketCommand({ Bucket })));
      await inParallel(KEYS, (index) =>
        client.send(new PutObjectCommand({ Bucket, Key: `key-${index}`, Body })),
      );
    }
    const results = [];
    for (const method of ['PUT', 'GET']) {
      const rounds = await inTurns(3, {
        ours: await loaderFor(method, ours, ours.folder),
        theirs: await loaderFor(method, theirs, ours.folder),
      });
      const ratio = medianRatio(rounds, 'ours', 'theirs');
      const [own, peer] = ['ours', 'theirs'].map((name) => medianOf(rounds, name).toFixed(0));
      const measured = `${own}/s, ${ratio.toFixed(1)} times SeaweedFS's ${peer}/s`;
      results.push({ title: `${method} of 64 KiB`, measured, target: '1.5 times', met: ratio >= 1.5 });
    }
    const [ownMb, peerMb] = [ours, theirs].map(({ pid }) => memoryMb(pid, 'VmHWM'));
    const measured = `${ownMb.toFixed(0)} MB (SeaweedFS: ${peerMb.toFixed(0)} MB)`;
    return [
      ...results,
      { title: 'peak memory under that load', measured, target: 'under 150 MB', met: ownMb < 150 },
    ];
  } finally {
    await theirs.stop();
  }
}

/** Empty objects under scattered keys. A form's one signature covers them all, which spares signing each. */
async function fill({ url, accessKey, secretKey }, bucket, count) {
  const conditions = [{ bucket }, ['starts-with', '$key', '']];
  const policy = btoa(JSON.stringify({ expiration: new Date(Date.now() + 3_600_000), conditions }));
  const signature = createHmac('sha1', secretKey).update(policy).digest('base64');
  const agent = new Agent({ keepAlive: true });
  const headers = { 'content-type': 'multipart/form-data; boundary=b' };
  await inParallel(count, async () => {
    const fields = Object.entries({
      key: randomUUID(),
      AWSAccessKeyId: accessKey,
      policy,
      signature,
      file: '',
    });
    const parts = fields.map(
      ([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
    );
    const posting = request(`${url}/${bucket}`, { method: 'POST', agent, headers }).end(
      `${parts.join('')}--b--`,
    );
    const [response] = await once(posting, 'response');
    if (response.resume().statusCode !== 204) throw new Error(`A POST was answered ${response.statusCode}.`);
  });
  agent.destroy();
}

/** The median time of a page of 1,000, from starting points all over the bucket. */
async function pageMs(client, bucket) {
  const times = [];
  for (const StartAfter of '0123456789abcd') {
    const url = await getSignedUrl(client, new ListObjectsV2Command({ Bucket: bucket, StartAfter }));
    const startedAt = performance.now();
    const page = await (await fetch(url)).text();
    times.push(performance.now() - startedAt);
    if (!page.includes('<KeyCount>1000</KeyCount>'))
      throw new Error(`Not a full page: ${page.slice(0, 500)}`);
  }
  return median(times);
}

async function listing(ours) {
  await fill(ours.fields, 'small', 10_000);
  await fill(ours.fields, 'large', 100_000);
  const client = createS3Client(ours);
  const rounds = await inTurns(7, {
    small: () => pageMs(client, 'small'),
    large: () => pageMs(client, 'large'),
  });
  const ratio = medianRatio(rounds, 'large', 'small');
  const time = `${medianOf(rounds, 'large').toFixed(1)} ms, ${ratio.toFixed(2)} times that among 10,000`;
  const measured = `${time}; the server holds ${memoryMb(ours.pid).toFixed(0)} MB`;
  return [
    { title: 'a page of a listing among 100,000 keys', measured, target: '2 times at most', met: ratio <= 2 },
  ];
}

async function largeObject(ours) {
  const client = createS3Client(ours);
  const block = randomBytes(MIB);
  const blocks = Array(2048).fill(block);
  const object = { Bucket, Key: 'large' };
  const upload = { ...object, Body: Readable.from(blocks), ContentLength: blocks.length * MIB };
  const { ETag } = await client.send(new PutObjectCommand(upload));
  const md5 = createHash('md5');
  for await (const chunk of (await client.send(new GetObjectCommand(object))).Body) md5.update(chunk);
  if (`"${md5.digest('hex')}"` !== ETag) throw new Error('The object came back changed.');
  const peakMb = memoryMb(ours.pid, 'VmHWM');
  const title = "a 2 GiB object up and down: the server's peak memory";
  return [{ title, measured: `${peakMb.toFixed(0)} MB`, target: 'under 200 MB', met: peakMb < 200 }];
}

export default async function measure() {
  return [
    ...(await withEmbedded([Bucket], rates)),
    ...(await withEmbedded(['small', 'large'], listing)),
    ...(await withEmbedded([Bucket], largeObject)),
  ];
}
