import type { Notify } from '../../config.js';
import { OWNER } from '../auth/account.js';
import type { ObjectEvent } from '../call.js';
import { encodePath } from '../protocol/uri.js';

export interface EventOrigin {
  stub: string;
  region: string;
  requestId: string;
  clientAddress?: string;
  /** Grows from one event to the next. */
  sequence: number;
}

export function isSubscribed({ events, bucket, prefix, suffix }: Notify, event: ObjectEvent): boolean {
  const inScope = (bucket ?? event.bucket) === event.bucket && event.key.startsWith(prefix);
  return inScope && event.key.endsWith(suffix) && events.includes(event.name);
}

/** The JSON that S3 sends to a queue or a function. */
export function eventMessage({ name, bucket, key, size, etag }: ObjectEvent, origin: EventOrigin): string {
  const isTagging = name.startsWith('ObjectTagging:');
  const identity = { principalId: OWNER.DisplayName };
  const record = {
    eventVersion: isTagging ? '2.3' : '2.1',
    eventSource: 'aws:s3',
    awsRegion: origin.region,
    eventTime: new Date().toISOString(),
    eventName: name,
    userIdentity: identity,
    requestParameters: { sourceIPAddress: origin.clientAddress },
    responseElements: { 'x-amz-request-id': origin.requestId, 'x-amz-id-2': 'stubctl' },
    s3: {
      s3SchemaVersion: '1.0',
      configurationId: origin.stub,
      bucket: { name: bucket, ownerIdentity: identity, arn: `arn:aws:s3:::${bucket}` },
      object: {
        key: encodePath(key).replaceAll('%20', '+'),
        size,
        eTag: etag,
        sequencer: isTagging ? undefined : origin.sequence.toString(16).toUpperCase().padStart(18, '0'),
      },
    },
  };
  return JSON.stringify({ Records: [record] });
}
