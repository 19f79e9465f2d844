import { once } from 'node:events';
import { S3ServiceException } from '@aws-sdk/client-s3';
import { expect, test } from 'vitest';
import { Requests } from '../../../../src/stubs/s3/stream/requests.js';
import { Store } from '../../../../src/stubs/s3/stream/store.js';
import { digest, startResponder } from '../support.js';

const requestsWith = (patience) => new Requests(patience, new AbortController().signal, () => undefined);

test.each([
  [503, 'SlowDown', 1],
  [500, 'InternalError', 1],
  [429, 'TooManyRequests', 1],
  [400, 'RequestTimeout', 1],
  [403, 'AccessDenied', 0],
  [501, 'NotImplemented', 0],
])('after %d %s it retries %d times', async (httpStatusCode, name, retries) => {
  const requests = requestsWith({ timeoutMs: 60_000, retryForMs: 60_000 });
  const answers = [
    new S3ServiceException({ name, message: 'No.', $fault: 'server', $metadata: { httpStatusCode } }),
  ];
  const outcome = await requests
    .make('upload', async () => (answers.length > 0 ? Promise.reject(answers.pop()) : 'stored'))
    .catch((error) => error.message);
  expect(outcome).toBe(retries > 0 ? 'stored' : `Cannot upload: ${name} (status ${httpStatusCode}): No.`);
  expect(requests.retries).toBe(retries);
});

test('a request that hangs is cut off', async () => {
  const hang = ({ abortSignal }) => once(abortSignal, 'abort').then(() => Promise.reject(abortSignal.reason));
  await expect(requestsWith({ timeoutMs: 10, retryForMs: 0 }).make('upload', hang)).rejects.toThrow(
    'Cannot upload: no answer came within 10ms',
  );
});

const saying = (message) => `<Error><Code>AccessDenied</Code><Message>${message}</Message></Error>`;

test.each([
  [
    saying('No &quot;s3:PutObject&quot; on &lt;a&#38;b&gt;'),
    'AccessDenied (status 403): No "s3:PutObject" on <a&b>',
  ],
  [saying('Unknown account.'), 'AccessDenied (status 403): Unknown account.'],
  ['<html><hr>Forbidden</html>', 'status 403'],
  ['', 'status 403'],
])('an upload that is answered %j is told as %j', async (body, told) => {
  const url = await startResponder(() => [403, body]);
  const fields = { url, region: 'us-east-1', accessKey: 'a', secretKey: 'b' };
  const store = new Store({ fields }, requestsWith({ timeoutMs: 60_000, retryForMs: 0 }), 'text/plain');
  const putting = store.put(
    { id: 'a', bucket: 'feed', key: 'a' },
    Buffer.from('a'),
    digest('sha256', 'a', 'buffer'),
  );
  await expect(putting).rejects.toMatchObject({ message: `Cannot upload to "feed": ${told}` });
});
