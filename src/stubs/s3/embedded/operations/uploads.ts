import { randomBytes } from 'node:crypto';
import type { Operation } from '../call.js';
import { parseAlgorithm } from '../payload/checksums.js';
import { isCrc } from '../payload/crc.js';
import { S3Error } from '../protocol/errors.js';
import { isoTime, NO_CONTENT, xmlReply } from '../protocol/reply.js';
import type { Headers } from '../protocol/request.js';
import { compareKeys, pageOf } from '../store/listing.js';
import type { ChecksumKind, Upload } from '../store/records.js';
import { listQuery } from './list-query.js';
import { describedBy } from './objects.js';
import { uploadElements, uploadOf } from './parts.js';

/** Ids sort by age, which is the order in which the uploads of one key are listed. */
function newUploadId(): string {
  const micros = Math.floor((performance.timeOrigin + performance.now()) * 1000);
  return micros.toString(16).padStart(16, '0') + randomBytes(16).toString('hex');
}

function checksumKindIn(headers: Headers): ChecksumKind | undefined {
  const algorithm = parseAlgorithm(headers['x-amz-checksum-algorithm']);
  const asked = headers['x-amz-checksum-type']?.toUpperCase();
  if (algorithm === undefined) {
    if (asked === undefined) return undefined;
    throw new S3Error('InvalidRequest', 'x-amz-checksum-type needs x-amz-checksum-algorithm.');
  }
  const type = asked ?? (algorithm === 'CRC64NVME' ? 'FULL_OBJECT' : 'COMPOSITE');
  if (type === 'FULL_OBJECT' && isCrc(algorithm)) return { algorithm, type };
  if (type === 'COMPOSITE' && algorithm !== 'CRC64NVME') return { algorithm, type };
  throw new S3Error('InvalidRequest', `The ${type} checksum type cannot be used with ${algorithm}.`);
}

export const createMultipartUpload: Operation = (call) => {
  const { store, bucket, key, headers } = call;
  const checksum = checksumKindIn(headers);
  const upload = { ...describedBy(call), id: newUploadId(), initiatedMs: Date.now(), checksum };
  store.commit({ op: 'putUpload', bucket, upload });
  return xmlReply(
    'InitiateMultipartUploadResult',
    { Bucket: bucket, Key: key, UploadId: upload.id },
    { 'x-amz-checksum-algorithm': checksum?.algorithm, 'x-amz-checksum-type': checksum?.type },
  );
};

export const abortMultipartUpload: Operation = (call) => {
  call.store.commit({ op: 'deleteUpload', bucket: call.bucket, uploadId: uploadOf(call).upload.id });
  return NO_CONTENT;
};

export const listMultipartUploads: Operation = ({ store, bucket, query }) => {
  const { encode, summary, ...asked } = listQuery(query, 'max-uploads');
  const after = query.get('key-marker') ?? '';
  const idMarker = (after && query.get('upload-id-marker')) || '';
  const uploads = [...store.bucket(bucket).uploads.values()]
    .map(({ upload }) => upload)
    .sort((a, b) => compareKeys(a.key, b.key) || compareKeys(a.id, b.id));
  const page = pageOf<Upload>((from) => uploads.filter(({ key }) => compareKeys(key, from) >= 0), {
    ...asked,
    after,
    resumesAt: ({ id }) => idMarker !== '' && id > idMarker,
  });
  const last = page.items.at(-1);
  const nextKey = page.next ?? last?.key ?? '';
  return xmlReply('ListMultipartUploadsResult', {
    Bucket: bucket,
    KeyMarker: encode(after),
    UploadIdMarker: idMarker,
    NextKeyMarker: encode(nextKey),
    NextUploadIdMarker: last?.key === nextKey ? last.id : '',
    MaxUploads: asked.limit,
    ...summary(page),
    Upload: page.items.map((upload) => ({
      Key: encode(upload.key),
      ...uploadElements(upload),
      Initiated: isoTime(upload.initiatedMs),
    })),
  });
};
