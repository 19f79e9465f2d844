import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  HeadBucketCommand,
  ListBucketsCommand,
  PutObjectCommand,
  type S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { messageOf, StubctlError } from '../../../base/errors.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { CompanionConfig } from '../config.js';

const RETRY_MS = 200;
const ATTEMPT_TIMEOUT_MS = 20_000;

export const statusOf = (error: unknown) =>
  error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;

function explain(error: unknown): string {
  const status = statusOf(error);
  if (status === 403) return 'Access is denied. Check "accessKey" and "secretKey", and what they may do.';
  if (status === 301) return 'The bucket is in another region. Check "region" and "url".';
  if (error instanceof S3ServiceException) return `It answered ${status} ${error.name}: ${error.message}`;
  return `${messageOf(error).split('\n')[0]}.`;
}

async function makeBucket(client: S3Client, Bucket: string, abortSignal: AbortSignal): Promise<void> {
  try {
    await client.send(new HeadBucketCommand({ Bucket }), { abortSignal });
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    await client.send(new CreateBucketCommand({ Bucket }), { abortSignal });
  }
}

/** A health URL answers before a server can store anything, so only a write proves it. */
async function proveWritable(
  client: S3Client,
  probe: { Bucket: string; Key: string },
  abortSignal: AbortSignal,
) {
  await client.send(new PutObjectCommand({ ...probe, Body: 'stubctl' }), { abortSignal });
  await client.send(new DeleteObjectCommand(probe), { abortSignal });
}

/** Resolves once the store answers, and each bucket exists and has taken a write. */
export async function prepareBuckets(
  client: S3Client,
  { buckets, patienceMs }: CompanionConfig,
  { name, peer, signal }: WorkerContext,
): Promise<void> {
  const deadline = Date.now() + patienceMs;

  async function insist(what: string, attempt: (timeout: AbortSignal) => Promise<unknown>): Promise<unknown> {
    for (;;) {
      try {
        return await attempt(AbortSignal.timeout(ATTEMPT_TIMEOUT_MS));
      } catch (error) {
        if (Date.now() > deadline)
          throw new StubctlError(`Cannot ${what} at ${peer(name).fields.url}. ${explain(error)}`);
        await sleep(RETRY_MS, undefined, { signal });
      }
    }
  }

  if (buckets.length === 0)
    await insist('list the buckets', (abortSignal) => client.send(new ListBucketsCommand(), { abortSignal }));
  const Key = `.stubctl-probe-${randomUUID()}`;
  for (const Bucket of buckets) {
    await insist(`find or make the bucket "${Bucket}"`, (timeout) => makeBucket(client, Bucket, timeout));
    await insist(`write to the bucket "${Bucket}"`, (timeout) =>
      proveWritable(client, { Bucket, Key }, timeout),
    );
  }
}
