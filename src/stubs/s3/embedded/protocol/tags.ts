import type { Tag } from '../store/records.js';
import { invalidArgument, S3Error } from './errors.js';
import { parseXml, type XmlElement, type XmlValue } from './xml.js';

export const MAX_TAGS = { object: 10, bucket: 50 };
const MAX_LENGTH = { key: 128, value: 256 };
const ALLOWED = /^[\p{L}\p{Z}\p{N}_.:/=+\-@]*$/u;

const hasTwins = (tags: Tag[]) => new Set(tags.map(([key]) => key)).size < tags.length;

function checked(tags: Tag[], most: number): Tag[] {
  if (tags.length > most) throw new S3Error('InvalidTag', `There cannot be more than ${most} tags.`);
  if (hasTwins(tags)) throw new S3Error('InvalidTag', 'Cannot provide multiple Tags with the same key');
  for (const [key, value] of tags) {
    if (!key || key.length > MAX_LENGTH.key || key.startsWith('aws:') || !ALLOWED.test(key))
      throw new S3Error('InvalidTag', { Message: 'The TagKey you have provided is invalid', TagKey: key });
    if (value.length > MAX_LENGTH.value || !ALLOWED.test(value))
      throw new S3Error('InvalidTag', { Message: 'The TagValue you have provided is invalid', TagKey: key });
  }
  return tags.toSorted(([a], [b]) => (a < b ? -1 : 1));
}

export function tagsInHeader(header: string | undefined): Tag[] | undefined {
  if (!header) return undefined;
  const tags = [...new URLSearchParams(header)];
  if (hasTwins(tags)) throw invalidArgument('x-amz-tagging', header, 'A tag is named twice.');
  return checked(tags, MAX_TAGS.object);
}

export function tagsInXml(set: XmlElement, most: number): Tag[] {
  const tags = set.all('Tag').map((tag): Tag => [tag.required('Key').text, tag.required('Value').text]);
  return checked(tags, most);
}

export function parseTagging(text: string, most: number): Tag[] {
  return tagsInXml(parseXml(text, 'Tagging').required('TagSet'), most);
}

export function tagsAsXml(tags: Tag[] = []): XmlValue {
  return { TagSet: { Tag: tags.map(([Key, Value]) => ({ Key, Value })) } };
}
