import type { Operation } from '../call.js';
import { DEFAULT_ALGORITHM } from '../payload/checksums.js';
import { expectationsIn } from '../payload/expectations.js';
import { uploadedContent } from '../payload/receive.js';
import { quoted } from '../protocol/reply.js';
import { checksumHeaders, checkWritable, commitObject, describedBy, wholeObject } from './objects.js';

export const putObject: Operation = async (call) => {
  checkWritable(call);
  const description = describedBy(call);
  const expected = expectationsIn(call.headers);
  const algorithm = expected.checksum?.algorithm ?? DEFAULT_ALGORITHM;
  const { etag, checksum } = await call.store.write(uploadedContent(call, expected, algorithm), (written) =>
    commitObject(call, wholeObject(description, written, algorithm), 'ObjectCreated:Put'),
  );
  return { headers: { ETag: quoted(etag), ...checksumHeaders(checksum) } };
};
