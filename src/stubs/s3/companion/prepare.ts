import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  HeadBucketCommand,
  ListBucketsCommand,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { WorkerContext } from '../../../worker/worker.js';
import type { CompanionConfig, SeedObject } from '../config.js';
import { loadSeed } from '../seed.js';
import { insist, statusOf } from './insist.js';

const REQUEST_TIMEOUT_MS = 20_000;

const timely = () => ({ abortSignal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });

async function makeBucket(client: S3Client, Bucket: string): Promise<void> {
  try {
    await client.send(new HeadBucketCommand({ Bucket }), timely());
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    await client.send(new CreateBucketCommand({ Bucket }), timely());
  }
}

/** A health URL answers before a server can store anything, so only a write proves it. */
async function proveWritable(client: S3Client, probe: { Bucket: string; Key: string }): Promise<void> {
  await client.send(new PutObjectCommand({ ...probe, Body: 'stubctl' }), timely());
  await client.send(new DeleteObjectCommand(probe), timely());
}

/** With no time limit, since a file may be large. The SDK cannot repeat a stream, so each attempt opens its own. */
async function putSeed(
  client: S3Client,
  { bucket, key, contentType }: SeedObject,
  path: string,
): Promise<void> {
  const { size } = await stat(path);
  const file = size > 0 ? createReadStream(path) : undefined;
  const object = { Bucket: bucket, Key: key, ContentType: contentType, ContentLength: size };
  await client.send(new PutObjectCommand({ ...object, Body: file ?? '' })).finally(() => file?.destroy());
}

/** Resolves once the store answers, each bucket exists and has taken a write, and the seed files are stored. */
export async function prepareStore(
  client: S3Client,
  { buckets, seed, patienceMs }: CompanionConfig,
  context: WorkerContext,
): Promise<void> {
  const must = (what: string, attempt: () => Promise<unknown>) => insist(what, attempt, patienceMs, context);
  if (buckets.length === 0)
    await must('list the buckets', () => client.send(new ListBucketsCommand(), timely()));
  const Key = `.stubctl-probe-${randomUUID()}`;
  for (const Bucket of buckets) {
    await must(`find or make the bucket "${Bucket}"`, () => makeBucket(client, Bucket));
    await must(`write to the bucket "${Bucket}"`, () => proveWritable(client, { Bucket, Key }));
  }
  await loadSeed(seed, context, (object, path) =>
    must(`store "${object.key}" in the bucket "${object.bucket}"`, () => putSeed(client, object, path)),
  );
}
