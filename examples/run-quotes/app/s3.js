// A signed GET, written out so that the example has nothing to install.
import { createHash, createHmac } from 'node:crypto';

const { STUB_STORAGE_URL, STUB_STORAGE_REGION, STUB_STORAGE_ACCESS_KEY, STUB_STORAGE_SECRET_KEY } =
  process.env;

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const hmac = (key, text) => createHmac('sha256', key).update(text).digest();

export async function readFromS3(path) {
  const url = new URL(path, STUB_STORAGE_URL);
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const scope = [time.slice(0, 8), STUB_STORAGE_REGION, 's3', 'aws4_request'];
  const headers = { host: url.host, 'x-amz-content-sha256': sha256(''), 'x-amz-date': time };
  const names = Object.keys(headers).join(';');
  const lines = Object.entries(headers).map((header) => header.join(':'));
  const request = ['GET', url.pathname, '', ...lines, '', names, sha256('')].join('\n');
  const key = scope.reduce(hmac, `AWS4${STUB_STORAGE_SECRET_KEY}`);
  const signature = hmac(key, ['AWS4-HMAC-SHA256', time, scope.join('/'), sha256(request)].join('\n'));
  const credential = [STUB_STORAGE_ACCESS_KEY, ...scope].join('/');
  const authorization = `AWS4-HMAC-SHA256 Credential=${credential}, SignedHeaders=${names}, Signature=${signature.toString('hex')}`;
  const response = await fetch(url, { headers: { ...headers, authorization } });
  if (!response.ok) throw new Error(`S3 refused ${path}: ${await response.text()}`);
  return response.text();
}
