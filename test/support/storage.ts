import { ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';

/** A real client for the stub named "storage", from what `stubctl env` gives. */
export const s3For = (variables) =>
  new S3Client({
    endpoint: variables.STUB_STORAGE_URL,
    region: variables.STUB_STORAGE_REGION,
    forcePathStyle: true,
    credentials: {
      accessKeyId: variables.STUB_STORAGE_ACCESS_KEY,
      secretAccessKey: variables.STUB_STORAGE_SECRET_KEY,
    },
  });

export async function keysIn(bucket, variables) {
  const { Contents } = await s3For(variables).send(new ListObjectsV2Command({ Bucket: bucket }));
  return Contents.map(({ Key }) => Key);
}
