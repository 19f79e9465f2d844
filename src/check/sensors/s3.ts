import { z } from 'zod';
import { MAX_TEXT_BYTES } from '../../base/text.js';
import { defineSensor } from '../plugin.js';
import { Bucket, bucketKeys, OBJECT_RESULTS, orRefusal } from '../steps/s3.js';

const versionOf = ({ key, etag, lastmodified }: { key: string; etag?: string; lastmodified?: Date }) =>
  `${etag} ${lastmodified?.getTime()} ${key}`;

export const s3 = defineSensor({
  name: 's3',
  description: 'Waits for an object to appear or change.',
  keys: { ...bucketKeys, key: z.string().optional().describe('Only the object with this key.') },
  results: OBJECT_RESULTS,
  async arm(input, context) {
    const bucket = await Bucket.open(input, context);
    const list = async () =>
      (await bucket.list(input.key ?? input.prefix)).filter(({ key }) => key === (input.key ?? key));
    const known = new Set((await list()).map(versionOf));
    context.poll(async () => {
      for (const object of await list()) {
        if (known.has(versionOf(object))) continue;
        known.add(versionOf(object));
        context.heard({
          ...object,
          ...(await orRefusal(bucket.read(object.key, object.size <= MAX_TEXT_BYTES))),
        });
      }
    });
  },
});
