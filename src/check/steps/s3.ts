import type { S3Client } from '@aws-sdk/client-s3';
import { z } from 'zod';
import { choice } from '../../base/values.js';
import type { Declared } from '../../manifest/syntax.js';
import { type Context, defineStep, type Result } from '../plugin.js';
import { urlWith } from '../urls.js';
import { bodyKeys, bodyOf } from './files.js';
import { readAll, textAndJson } from './received.js';
import { peerOf, stubKeys } from './stub.js';

const MOST_LISTED = 100_000;

const sdk = () => import('@aws-sdk/client-s3');

export const bucketKeys = {
  ...stubKeys,
  url: urlWith('http', 'https').optional().describe('The endpoint, where there is no stub.'),
  accessKey: z.string().optional().describe("By default the stub's."),
  secretKey: z.string().optional().describe("By default the stub's."),
  region: z.string().optional().describe("By default the stub's, or us-east-1."),
  bucket: z.string().describe('Its name.'),
  prefix: z.string().optional().describe('Only the objects whose keys start with this.'),
};

export const OBJECT_RESULTS = [
  'key',
  'size',
  'etag',
  'contenttype',
  'metadata',
  'lastmodified',
  'body',
  'bodyjson',
];

export class Bucket {
  private constructor(
    readonly client: S3Client,
    private readonly name: string,
  ) {}

  static async open(input: Declared<typeof bucketKeys>, context: Context): Promise<Bucket> {
    const { fields, tls } = await peerOf(input, ['url'], ['accessKey', 'secretKey', 'region'], context);
    const { createS3Client } = await import('../../stubs/s3/client.js');
    const client = createS3Client({ fields: { region: 'us-east-1', ...fields }, tls });
    context.defer(() => client.destroy());
    return new Bucket(client, input.bucket);
  }

  async list(Prefix?: string) {
    const objects = [];
    for await (const page of (await sdk()).paginateListObjectsV2(
      { client: this.client },
      { Bucket: this.name, Prefix },
    )) {
      for (const { Key = '', Size = 0, ETag, LastModified } of page.Contents ?? [])
        objects.push({ key: Key, size: Size, etag: ETag, lastmodified: LastModified });
      if (objects.length > MOST_LISTED)
        throw new Error('There are more than 100,000 objects. Give a longer "prefix".');
    }
    return objects;
  }

  async read(key: string, withBody: boolean): Promise<Result> {
    const { GetObjectCommand, HeadObjectCommand } = await sdk();
    const object = { Bucket: this.name, Key: key };
    const got = withBody ? await this.client.send(new GetObjectCommand(object)) : undefined;
    const { ContentLength, ETag, ContentType, Metadata, LastModified } =
      got ?? (await this.client.send(new HeadObjectCommand(object)));
    const facts = { size: ContentLength, etag: ETag, contenttype: ContentType, lastmodified: LastModified };
    const body = got && textAndJson('body', await readAll(got.Body as AsyncIterable<Uint8Array>));
    return { key, ...facts, metadata: Metadata, ...body };
  }
}

/** A refusal by the server is a result, which a suite may expect. */
export function orRefusal(work: Promise<Result>): Promise<Result> {
  return work.catch(async (error: unknown) => {
    const { S3ServiceException } = await sdk();
    if (!(error instanceof S3ServiceException)) throw error;
    return { err: error.name, statuscode: error.$metadata.httpStatusCode };
  });
}

const keys = {
  ...bucketKeys,
  action: choice(['put', 'get', 'head', 'delete', 'list']).describe('put, get, head, delete or list.'),
  key: z.string().optional().describe("The object's. Only list needs none."),
  ...bodyKeys,
  contentType: z.string().optional().describe('For put.'),
  metadata: z.record(z.string(), z.string()).optional().describe('For put.'),
};

async function act(bucket: Bucket, input: Declared<typeof keys>, context: Context): Promise<Result> {
  const { action, key } = input;
  if (action === 'list') {
    const objects = await bucket.list(input.prefix);
    return { objects, keys: objects.map((object) => object.key) };
  }
  if (!key) throw new Error(`"${action}" needs a "key".`);
  if (action === 'get' || action === 'head') return bucket.read(key, action === 'get');
  const { DeleteObjectCommand, PutObjectCommand } = await sdk();
  const object = { Bucket: input.bucket, Key: key };
  if (action === 'delete') return bucket.client.send(new DeleteObjectCommand(object)).then(() => ({ key }));
  const content = {
    Body: (await bodyOf(input, context)) ?? Buffer.alloc(0),
    ContentType: input.contentType,
    Metadata: input.metadata,
  };
  return { key, etag: (await bucket.client.send(new PutObjectCommand({ ...object, ...content }))).ETag };
}

export const s3 = defineStep({
  name: 's3',
  description: 'Puts, gets, deletes or lists objects.',
  keys,
  results: [...OBJECT_RESULTS, 'objects', 'keys', 'err', 'statuscode'],
  assertions: ['result.err ShouldBeEmpty'],
  run: async (input, context) => orRefusal(act(await Bucket.open(input, context), input, context)),
});
