import type { Call, Operation } from '../call.js';
import { receiveText } from '../payload/receive.js';
import { checkMatch } from '../protocol/conditions.js';
import { notImplemented, S3Error } from '../protocol/errors.js';
import { NO_CONTENT, xmlReply } from '../protocol/reply.js';
import { checkKey } from '../protocol/request.js';
import { parseXml, type XmlElement } from '../protocol/xml.js';
import { checkVersion } from './objects.js';

const MAX_KEYS = 1000;

function remove({ store, bucket, announce }: Call, key: string, match: string | undefined): void {
  const current = store.bucket(bucket).find(key);
  checkMatch(key, current, match);
  if (!current) return;
  store.commit({ op: 'deleteObject', bucket, key });
  announce({ name: 'ObjectRemoved:Delete', bucket, key });
}

export const deleteObject: Operation = (call) => {
  remove(call, call.key, call.headers['if-match']);
  return NO_CONTENT;
};

function targetOf(element: XmlElement) {
  if (element.optional('Size') ?? element.optional('LastModifiedTime'))
    throw notImplemented('deleting by size or time, which is for directory buckets');
  const named = { Key: element.required('Key').text, VersionId: element.optional('VersionId')?.text };
  return { named, match: element.optional('ETag')?.text };
}

export const deleteObjects: Operation = async (call) => {
  const request = parseXml(await receiveText(call), 'Delete');
  const targets = request.all('Object').map(targetOf);
  if (targets.length === 0 || targets.length > MAX_KEYS)
    throw new S3Error('MalformedXML', `<Delete> takes 1 to ${MAX_KEYS} objects.`);
  const deleted = [];
  const failed = [];
  for (const { named, match } of targets) {
    try {
      checkVersion(named.VersionId || undefined);
      remove(call, checkKey(named.Key), match);
      deleted.push(named);
    } catch (error) {
      if (!(error instanceof S3Error)) throw error;
      failed.push({ ...named, Code: error.code, Message: error.message });
    }
  }
  const quiet = request.optional('Quiet')?.text.trim().toLowerCase() === 'true';
  return xmlReply('DeleteResult', { Deleted: quiet ? [] : deleted, Error: failed });
};
