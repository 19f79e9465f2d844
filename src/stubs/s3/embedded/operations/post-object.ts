import { authenticateForm, type Fields, requiredField, type SizeLimits } from '../auth/post-policy.js';
import type { Call, Operation } from '../call.js';
import { DEFAULT_ALGORITHM } from '../payload/checksums.js';
import { checkBody, expectationsIn } from '../payload/expectations.js';
import { type Form, withForm } from '../payload/form.js';
import { MAX_UPLOAD_BYTES } from '../payload/receive.js';
import { S3Error } from '../protocol/errors.js';
import { quoted, type Reply, xmlReply } from '../protocol/reply.js';
import { asHeaderValue, checkKey, type Headers } from '../protocol/request.js';
import { MAX_TAGS, parseTagging } from '../protocol/tags.js';
import { refuseUnsupported } from '../protocol/unsupported.js';
import type { StoredObject } from '../store/records.js';
import { checksumHeaders, commitObject, describedBy, locationOf, wholeObject } from './objects.js';

/** A form's fields stand for the headers of a PUT. */
function headersIn(fields: Fields): Headers {
  const headers: Headers = { 'x-amz-acl': fields.get('acl') };
  for (const [name, value] of fields) {
    if (/^(x-amz-|content-|cache-control$|expires$)/.test(name)) headers[name] = asHeaderValue(name, value);
  }
  return headers;
}

async function* within(
  { minBytes = 0, maxBytes = MAX_UPLOAD_BYTES }: Partial<SizeLimits>,
  file: Form['file'],
) {
  let size = 0;
  for await (const chunk of file) {
    size += chunk.length;
    if (size > maxBytes) throw new S3Error('EntityTooLarge', { MaxSizeAllowed: maxBytes });
    yield chunk;
  }
  if (size < minBytes) throw new S3Error('EntityTooSmall', { ProposedSize: size, MinSizeAllowed: minBytes });
}

function replyTo(call: Call, fields: Fields, { etag, checksum }: StoredObject): Reply {
  const { bucket, key } = call;
  const headers = { ETag: quoted(etag), Location: locationOf(call), ...checksumHeaders(checksum) };
  const redirect = fields.get('success_action_redirect') ?? fields.get('redirect') ?? '';
  if (URL.canParse(redirect)) {
    const url = new URL(redirect);
    for (const [name, value] of Object.entries({ bucket, key, etag: headers.ETag }))
      url.searchParams.append(name, value);
    return { status: 303, headers: { ...headers, Location: url.href } };
  }
  const status = fields.get('success_action_status');
  if (status !== '201') return { status: status === '200' ? 200 : 204, headers };
  const result = { Location: headers.Location, Bucket: bucket, Key: key, ETag: headers.ETag };
  return { status: 201, ...xmlReply('PostResponse', result, headers) };
}

/** An upload from an HTML form. Its signature is among its fields. */
export const postObject: Operation = (posted) =>
  withForm(posted, async ({ fields, filename, file }) => {
    const key = checkKey(requiredField(fields, 'key').replaceAll('${filename}', () => filename));
    const limits = authenticateForm(fields.set('bucket', posted.bucket).set('key', key), posted.account);
    const call = { ...posted, key, headers: headersIn(fields) };
    refuseUnsupported(call.headers);
    const tagging = fields.get('tagging');
    const description = {
      ...describedBy(call),
      tags: tagging ? parseTagging(tagging, MAX_TAGS.object) : undefined,
    };
    const { md5, checksum } = expectationsIn(call.headers);
    const algorithm = checksum?.algorithm ?? DEFAULT_ALGORITHM;
    const object = await call.store.write(
      { chunks: within(limits, file), algorithms: [algorithm] },
      (written) => {
        checkBody({ md5, checksum }, written.size, written.checksums);
        return commitObject(call, wholeObject(description, written, algorithm), 'ObjectCreated:Post');
      },
    );
    return replyTo(call, fields, object);
  });
