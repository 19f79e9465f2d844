import { isBucketName } from '../../names.js';
import { OWNER } from '../auth/account.js';
import type { Operation } from '../call.js';
import { receiveText } from '../payload/receive.js';
import { invalidArgument, notImplemented, S3Error } from '../protocol/errors.js';
import { isoTime, NO_CONTENT, xmlReply } from '../protocol/reply.js';
import { wholeNumberIn } from '../protocol/request.js';
import { MAX_TAGS, tagsInXml } from '../protocol/tags.js';
import { parseXml } from '../protocol/xml.js';

/** S3's first region, which keeps some older ways. */
const US_EAST_1 = 'us-east-1';
const MAX_BUCKETS_LISTED = 10_000;

export const listBuckets: Operation = ({ store, query }) => {
  const limit = wholeNumberIn('max-buckets', query.get('max-buckets')) ?? MAX_BUCKETS_LISTED;
  if (limit < 1 || limit > MAX_BUCKETS_LISTED)
    throw invalidArgument('max-buckets', String(limit), `Expected 1 to ${MAX_BUCKETS_LISTED}.`);
  const prefix = query.get('prefix') ?? undefined;
  const after = query.get('continuation-token') ?? '';
  const region = query.get('bucket-region');
  const found = [...store.buckets.values()]
    .filter(({ name }) => name > after && name.startsWith(prefix ?? ''))
    .filter(({ settings }) => !region || settings.region === region)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const listed = found.slice(0, limit).map(({ name, settings }) => ({
    Name: name,
    CreationDate: isoTime(settings.createdMs),
    BucketRegion: settings.region,
  }));
  return xmlReply('ListAllMyBucketsResult', {
    Owner: OWNER,
    Buckets: { Bucket: listed },
    ContinuationToken: found.length > limit ? listed.at(-1)?.Name : undefined,
    Prefix: prefix,
  });
};

function configurationIn(text: string) {
  if (!text) return {};
  const configuration = parseXml(text, 'CreateBucketConfiguration');
  if (configuration.optional('Bucket') ?? configuration.optional('Location'))
    throw notImplemented('directory buckets');
  const region = configuration.optional('LocationConstraint')?.text.trim();
  if (region && !/^[\w-]{1,64}$/.test(region))
    throw invalidArgument('LocationConstraint', region, 'The specified location-constraint is not valid');
  const tags = configuration.optional('Tags');
  return { region, tags: tags && tagsInXml(tags, MAX_TAGS.bucket) };
}

export const createBucket: Operation = async (call) => {
  const { store, bucket } = call;
  if (!isBucketName(bucket)) throw new S3Error('InvalidBucketName', { BucketName: bucket });
  const { region: asked, tags } = configurationIn(await receiveText(call));
  const region = asked || call.region;
  const existing = store.buckets.get(bucket);
  if (!existing) store.commit({ op: 'putBucket', bucket, settings: { createdMs: Date.now(), region, tags } });
  else if (region !== US_EAST_1 || existing.settings.region !== US_EAST_1)
    throw new S3Error('BucketAlreadyOwnedByYou', { BucketName: bucket });
  return { headers: { Location: `/${bucket}` } };
};

export const headBucket: Operation = ({ store, bucket }) => ({
  headers: { 'x-amz-bucket-region': store.bucket(bucket).settings.region },
});

export const getBucketLocation: Operation = ({ store, bucket }) => {
  const { region } = store.bucket(bucket).settings;
  return xmlReply('LocationConstraint', region === US_EAST_1 ? '' : region);
};

export const deleteBucket: Operation = ({ store, bucket }) => {
  if (store.bucket(bucket).objectCount > 0) throw new S3Error('BucketNotEmpty', { BucketName: bucket });
  store.commit({ op: 'deleteBucket', bucket });
  return NO_CONTENT;
};
