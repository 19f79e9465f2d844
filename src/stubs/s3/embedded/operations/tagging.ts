import type { Call, Operation } from '../call.js';
import { receiveText } from '../payload/receive.js';
import { S3Error } from '../protocol/errors.js';
import { NO_CONTENT, xmlReply } from '../protocol/reply.js';
import { MAX_TAGS, parseTagging, tagsAsXml } from '../protocol/tags.js';
import type { Tag } from '../store/records.js';

function tagObject({ store, bucket, key, announce }: Call, tags?: Tag[]): void {
  const object = { ...store.bucket(bucket).object(key), tags };
  store.commit({ op: 'putObject', bucket, object });
  announce({ name: tags ? 'ObjectTagging:Put' : 'ObjectTagging:Delete', bucket, key, etag: object.etag });
}

function tagBucket({ store, bucket }: Call, tags?: Tag[]): void {
  store.commit({ op: 'putBucket', bucket, settings: { ...store.bucket(bucket).settings, tags } });
}

export const getObjectTagging: Operation = ({ store, bucket, key }) =>
  xmlReply('Tagging', tagsAsXml(store.bucket(bucket).object(key).tags));

export const putObjectTagging: Operation = async (call) => {
  tagObject(call, parseTagging(await receiveText(call), MAX_TAGS.object));
  return {};
};

export const deleteObjectTagging: Operation = (call) => {
  tagObject(call);
  return NO_CONTENT;
};

export const getBucketTagging: Operation = ({ store, bucket }) => {
  const { tags } = store.bucket(bucket).settings;
  if (!tags?.length) throw new S3Error('NoSuchTagSet', { BucketName: bucket });
  return xmlReply('Tagging', tagsAsXml(tags));
};

export const putBucketTagging: Operation = async (call) => {
  tagBucket(call, parseTagging(await receiveText(call), MAX_TAGS.bucket));
  return NO_CONTENT;
};

export const deleteBucketTagging: Operation = (call) => {
  tagBucket(call);
  return NO_CONTENT;
};
