import { createHash, createHmac, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { S3 } from '@aws-sdk/client-s3';
import { SignatureV4 } from '@smithy/signature-v4';
import { onTestFinished } from 'vitest';
import { startStubs } from '../../support/stubs.js';

export const MIB = 1024 ** 2;

export const digest = (algorithm, bytes, encoding = 'hex') =>
  createHash(algorithm).update(bytes).digest(encoding);

/** The AWS SDK's client, with a method for each operation and no retries. */
export function sdkFor({ fields: { url, region, accessKey, secretKey }, tls }) {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  return new S3({
    endpoint: url,
    region,
    credentials: { accessKeyId: accessKey, secretAccessKey: secretKey },
    forcePathStyle: true,
    maxAttempts: 1,
    requestHandler: { httpsAgent: { ...tls } },
  });
}

/** How a call failed, such as `404 NoSuchKey`. */
export const failure = (call) =>
  call.then(
    () => 'no failure',
    (error) => `${error.$metadata?.httpStatusCode} ${error.Code ?? error.name}`,
  );

export const codeIn = (status, body) => `${status} ${/<Code>(\w+)/.exec(body)?.[1] ?? ''}`.trim();

/** The same for a `fetch`. */
export const outcome = async (fetching) => codeIn((await fetching).status, await (await fetching).text());

/** For answers that the embedded engine never gives. `answer` gives `[status, body]`, and this gives the URL. */
export async function startResponder(answer) {
  const server = createServer(async (incoming, response) => {
    await text(incoming);
    const [status, body] = answer(incoming);
    response.writeHead(status).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

class Sha256 {
  constructor(secret) {
    this.hash = secret ? createHmac('sha256', secret) : createHash('sha256');
  }
  update(data) {
    this.hash.update(data);
  }
  async digest() {
    return this.hash.digest();
  }
}

/** For requests that no client would send. The SDK's own signer signs them. */
function rawClient({ url, accessKey, secretKey, region }) {
  const credentials = { accessKeyId: accessKey, secretAccessKey: secretKey };
  const signer = new SignatureV4({
    service: 's3',
    region,
    credentials,
    sha256: Sha256,
    uriEscapePath: false,
  });
  const { host, hostname, port } = new URL(url);

  /** Gives the request with its body still to be written. */
  async function open(method, target, { headers = {}, unsigned = {}, signingDate } = {}) {
    const [path, search] = target.split('?');
    const query = Object.fromEntries(new URLSearchParams(search));
    const asked = { host, 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD', ...headers };
    const signed = await signer.sign({ method, hostname, path, query, headers: asked }, { signingDate });
    return request({ hostname, port, method, path: target, headers: { ...signed.headers, ...unsigned } });
  }

  async function answerTo(outgoing) {
    const [response] = await once(outgoing, 'response');
    const body = await text(response);
    return { outcome: codeIn(response.statusCode, body), headers: response.headers, body };
  }

  const send = async (method, target, options = {}) =>
    answerTo((await open(method, target, options)).end(options.body));
  return { signer, open, answerTo, send };
}

/** An embedded `s3` stub named `storage`, with clients. */
export async function startStorage(keys = {}, { others = {}, ...options } = {}) {
  const stubs = await startStubs({ stubs: { storage: { kind: 's3', ...keys }, ...others } }, options);
  const fields = stubs.fields('storage');
  const sdk = sdkFor({ fields, tls: stubs.tls('storage') });
  return {
    stubs,
    fields,
    sdk,
    raw: rawClient(fields),
    stats: async () => (await stubs.status('storage')).stats,
    blobCount: () =>
      readdirSync(join(stubs.dataDir('storage'), 'blobs'), { recursive: true }).filter((name) =>
        /\D/.test(name),
      ).length,
    read: async (object) => (await sdk.getObject(object)).Body.transformToString(),
    /** A new bucket that holds these keys, each with itself as its content. */
    async bucketWith(...objectKeys) {
      const Bucket = randomUUID();
      await sdk.createBucket({ Bucket });
      for (const Key of objectKeys) await sdk.putObject({ Bucket, Key, Body: Key });
      return Bucket;
    },
  };
}
