import { Readable } from 'node:stream';
import { BROWSE_PAGE, type Browser } from '../browse.js';
import { isoTime } from './protocol/reply.js';
import type { Store } from './store/store.js';

export function storeBrowser(store: Store): Browser {
  return {
    async buckets() {
      return [...store.buckets.values()].map(({ name, settings, objectCount, bytes }) => ({
        name,
        createdAt: isoTime(settings.createdMs),
        objects: objectCount,
        bytes,
      }));
    },
    async objects(bucket, query) {
      const page = store.buckets.get(bucket)?.list({ ...query, limit: BROWSE_PAGE });
      if (!page) return undefined;
      const objects = page.items.map(({ key, size, etag, modifiedMs }) => ({
        key,
        size,
        etag,
        modifiedAt: isoTime(modifiedMs),
      }));
      return { objects, prefixes: page.prefixes, next: page.next };
    },
    async object(bucket, key) {
      const object = store.buckets.get(bucket)?.find(key);
      if (!object) return undefined;
      const bytes = store.read(object);
      const body = Buffer.isBuffer(bytes) ? Readable.from([bytes]) : bytes;
      return { body, size: object.size, contentType: object.metadata['Content-Type'] };
    },
  };
}
