// What the listings of objects, versions and uploads share.
import { invalidArgument } from '../protocol/errors.js';
import { wholeNumberIn } from '../protocol/request.js';
import { encodePath } from '../protocol/uri.js';
import type { Page } from '../store/listing.js';

export const MAX_PAGE = 1000;

export function pageLimit(query: URLSearchParams, name: string): number {
  return Math.min(MAX_PAGE, wholeNumberIn(name, query.get(name) || undefined) ?? MAX_PAGE);
}

export function listQuery(query: URLSearchParams, limitName: string) {
  const encoding = query.get('encoding-type') || undefined;
  if (encoding !== undefined && encoding !== 'url')
    throw invalidArgument('encoding-type', encoding, 'Invalid Encoding Method specified in Request');
  const encode = (text: string | undefined) => (encoding && text ? encodePath(text) : text);
  const prefix = query.get('prefix') ?? '';
  const delimiter = query.get('delimiter') ?? '';
  return {
    prefix,
    delimiter,
    limit: pageLimit(query, limitName),
    encode,
    /** The elements that every listing has. */
    summary: ({ next, prefixes }: Page<unknown>) => ({
      Prefix: encode(prefix),
      Delimiter: encode(delimiter || undefined),
      EncodingType: encoding,
      IsTruncated: next !== undefined,
      CommonPrefixes: prefixes.map((common) => ({ Prefix: encode(common) })),
    }),
  };
}
