import { Readable } from 'node:stream';
import { GetObjectCommand, ListBucketsCommand, ListObjectsCommand, type S3Client } from '@aws-sdk/client-s3';
import { BROWSE_PAGE, type Browser } from '../browse.js';
import { statusOf } from './insist.js';

async function unlessNotFound<Answer>(asking: Promise<Answer>): Promise<Answer | undefined> {
  try {
    return await asking;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

export function clientBrowser(client: S3Client): Browser {
  return {
    async buckets() {
      const { Buckets = [] } = await client.send(new ListBucketsCommand());
      return Buckets.map(({ Name = '', CreationDate }) => ({
        name: Name,
        createdAt: CreationDate?.toISOString(),
      }));
    },
    async objects(Bucket, { prefix, delimiter, after }) {
      // The first version of the listing, whose marker may be a common prefix.
      const query = {
        Prefix: prefix,
        Delimiter: delimiter || undefined,
        Marker: after,
        MaxKeys: BROWSE_PAGE,
      };
      const page = await unlessNotFound(client.send(new ListObjectsCommand({ Bucket, ...query })));
      if (!page) return undefined;
      const objects = (page.Contents ?? []).map(({ Key = '', Size = 0, ETag = '', LastModified }) => ({
        key: Key,
        size: Size,
        etag: ETag.replaceAll('"', ''),
        modifiedAt: LastModified?.toISOString(),
      }));
      const prefixes = (page.CommonPrefixes ?? []).map(({ Prefix = '' }) => Prefix);
      return {
        objects,
        prefixes,
        next: page.IsTruncated ? (page.NextMarker ?? objects.at(-1)?.key) : undefined,
      };
    },
    async object(Bucket, Key) {
      const object = await unlessNotFound(client.send(new GetObjectCommand({ Bucket, Key })));
      if (!(object?.Body instanceof Readable)) return undefined;
      return { body: object.Body, size: object.ContentLength ?? 0, contentType: object.ContentType };
    },
  };
}
