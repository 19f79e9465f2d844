import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UsageError } from '../../base/errors.js';
import type { ControlRoute } from '../../worker/worker.js';

export const BROWSE_PAGE = 1000;

export interface BucketView {
  name: string;
  createdAt?: string;
  /** Only the embedded engine knows these. */
  objects?: number;
  bytes?: number;
}

export interface ObjectsView {
  objects: { key: string; size: number; etag: string; modifiedAt?: string }[];
  prefixes: string[];
  /** The `after` of the next page, if there is one. */
  next?: string;
}

/** A look into a store, on any engine. Undefined means that there is no such thing. */
export interface Browser {
  buckets(): Promise<BucketView[]>;
  objects(
    bucket: string,
    query: { prefix: string; delimiter: string; after: string },
  ): Promise<ObjectsView | undefined>;
  object(
    bucket: string,
    key: string,
  ): Promise<{ body: Readable; size: number; contentType?: string } | undefined>;
}

function required({ searchParams }: URL, name: string): string {
  const value = searchParams.get(name);
  if (!value) throw new UsageError(`Add the parameter "${name}".`);
  return value;
}

export function browseRoutes(browser: Browser): Record<string, ControlRoute> {
  return {
    'GET /buckets': async () => ({
      buckets: (await browser.buckets()).sort((a, b) => (a.name < b.name ? -1 : 1)),
    }),
    'GET /objects': async (url) => {
      const bucket = required(url, 'bucket');
      const optional = (name: string) => url.searchParams.get(name) ?? '';
      const query = {
        prefix: optional('prefix'),
        delimiter: optional('delimiter'),
        after: optional('after'),
      };
      const view = await browser.objects(bucket, query);
      if (!view) throw new UsageError(`There is no bucket "${bucket}".`);
      return view;
    },
    'GET /object': async (url, _request, response) => {
      const [bucket, key] = [required(url, 'bucket'), required(url, 'key')];
      const object = await browser.object(bucket, key);
      if (!object) throw new UsageError(`There is no object "${key}" in "${bucket}".`);
      response.writeHead(200, {
        'content-type': object.contentType ?? 'application/octet-stream',
        'content-length': object.size,
        // An object may be anyone's HTML, and must not run as a page of ours.
        'content-disposition': 'attachment',
        'content-security-policy': 'sandbox',
        'x-content-type-options': 'nosniff',
      });
      await pipeline(object.body, response);
    },
  };
}
