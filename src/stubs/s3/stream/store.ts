import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateBucketCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  HeadObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import type { Peer } from '../../../worker/spec.js';
import { createS3Client } from '../client.js';
import type { Intent } from './intents.js';
import { compilePut } from './put.js';
import { isRefusal, type Request, type Requests } from './requests.js';

/** The metadata by which the stream knows an object for its own. */
const MARK = 'stubctl-id';

const placeOf = ({ bucket, key }: Intent) => ({ Bucket: bucket, Key: key });
const uploadOf = (intent: Intent) => ({ ...placeOf(intent), UploadId: intent.uploadId });

function ignoreMissing(error: unknown): undefined {
  if (isRefusal(error) && error.status === 404) return undefined;
  throw error;
}

/** The calls that a stream makes, on any engine. Each fails with a `StoreError`. */
export class Store {
  private readonly client: S3Client;
  private readonly putObject: ReturnType<typeof compilePut>;

  constructor(
    private readonly peer: Peer,
    private readonly requests: Requests,
    private readonly contentType: string,
  ) {
    this.client = createS3Client(peer, { maxAttempts: 1 });
    this.putObject = compilePut(this.client, peer.fields.url ?? '');
  }

  async put(intent: Intent, body: Buffer, sha256: Buffer): Promise<void> {
    const { id, bucket, key } = intent;
    const headers = { 'content-type': this.contentType, [`x-amz-meta-${MARK}`]: id };
    await this.intoBucket(intent, (options) =>
      this.putObject({ bucket, key, headers, body, sha256 }, options),
    );
  }

  async beginParts(intent: Intent): Promise<string | undefined> {
    const about = { ContentType: this.contentType, Metadata: { [MARK]: intent.id } };
    const input = { ...placeOf(intent), ...about, ChecksumAlgorithm: 'CRC32' as const };
    const { UploadId } = await this.intoBucket(intent, (options) =>
      this.client.send(new CreateMultipartUploadCommand(input), options),
    );
    return UploadId;
  }

  async putPart(intent: Intent, PartNumber: number, Body: Buffer): Promise<CompletedPart> {
    const input = { ...uploadOf(intent), PartNumber, Body, ChecksumAlgorithm: 'CRC32' as const };
    const { ETag, ChecksumCRC32 } = await this.requests.make(`upload to "${intent.bucket}"`, (options) =>
      this.client.send(new UploadPartCommand(input), options),
    );
    return { PartNumber, ETag, ChecksumCRC32 };
  }

  async completeParts(intent: Intent, Parts: CompletedPart[]): Promise<void> {
    const input = { ...uploadOf(intent), MultipartUpload: { Parts } };
    try {
      await this.requests.make(`upload to "${intent.bucket}"`, (options) =>
        this.client.send(new CompleteMultipartUploadCommand(input), options),
      );
    } catch (error) {
      // An attempt whose answer was lost may have completed it.
      const gone = isRefusal(error) && error.code === 'NoSuchUpload';
      if (!gone || !(await this.storedAt(intent))) throw error;
    }
  }

  async abortParts(intent: Intent): Promise<void> {
    await this.requests
      .make(`abort an upload to "${intent.bucket}"`, (options) =>
        this.client.send(new AbortMultipartUploadCommand(uploadOf(intent)), options),
      )
      .catch(ignoreMissing);
  }

  /** When this very upload was stored. Undefined if its key holds nothing, or something else. */
  async storedAt(intent: Intent): Promise<Date | undefined> {
    const head = await this.requests
      .make(`look in "${intent.bucket}"`, (options) =>
        this.client.send(new HeadObjectCommand(placeOf(intent)), options),
      )
      .catch(ignoreMissing);
    return head?.Metadata?.[MARK] === intent.id ? (head.LastModified ?? new Date()) : undefined;
  }

  async delete(intent: Intent): Promise<void> {
    await this.requests.make(`delete from "${intent.bucket}"`, (options) =>
      this.client.send(new DeleteObjectCommand(placeOf(intent)), options),
    );
  }

  /** Cuts off whatever is under way. */
  close(): void {
    this.client.destroy();
  }

  /** A missing bucket is created, but not on a store that belongs to someone else. */
  private async intoBucket<T>({ bucket }: Intent, request: Request<T>): Promise<T> {
    const upload = () => this.requests.make(`upload to "${bucket}"`, request);
    try {
      return await upload();
    } catch (error) {
      if (!isRefusal(error) || error.code !== 'NoSuchBucket') throw error;
      if (this.peer.engine === 'external') {
        error.message = `The external store has no bucket "${bucket}". Create it there, or name another.`;
        throw error;
      }
      await this.createBucket(bucket);
      return upload();
    }
  }

  private async createBucket(Bucket: string): Promise<void> {
    try {
      await this.requests.make(`create the bucket "${Bucket}"`, (options) =>
        this.client.send(new CreateBucketCommand({ Bucket }), options),
      );
    } catch (error) {
      // Another upload was quicker.
      if (!isRefusal(error) || error.status !== 409) throw error;
    }
  }
}
