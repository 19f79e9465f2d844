// PutObject with the SDK's signer and connections, but past its middleware, which costs more than the rest of an upload.
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import { S3Error } from '../embedded/protocol/errors.js';
import { encodePath } from '../embedded/protocol/uri.js';
import { parseXml, type XmlElement } from '../embedded/protocol/xml.js';

interface Put {
  bucket: string;
  key: string;
  headers: Record<string, string>;
  body: Buffer;
  /** It serves as the checksum and in the signature, so the body is not read again. */
  sha256: Buffer;
}

/** Undefined for an answer that is not S3's, such as a proxy's page. Its status then says all. */
function errorIn(answer: string): XmlElement | undefined {
  try {
    return parseXml(answer, 'Error');
  } catch (error) {
    if (error instanceof S3Error) return undefined;
    throw error;
  }
}

/** As the SDK's own commands fail. */
function failureOf(httpStatusCode: number, answer: string): S3ServiceException {
  const error = errorIn(answer.trim());
  const name = error?.optional('Code')?.text ?? 'Unknown';
  const message = error?.optional('Message')?.text ?? 'UnknownError';
  const $fault = httpStatusCode < 500 ? 'client' : 'server';
  return new S3ServiceException({ name, message, $fault, $metadata: { httpStatusCode } });
}

export function compilePut({ config }: S3Client, url: string) {
  const { protocol, host, hostname, port, pathname } = new URL(url);
  const place = { method: 'PUT', protocol, hostname, port: port ? Number(port) : undefined };
  const signer = config.signer();
  return async ({ bucket, key, headers, body, sha256 }: Put, options: { abortSignal: AbortSignal }) => {
    const request = await (await signer).sign({
      ...place,
      path: `${pathname.replace(/\/$/, '')}/${bucket}/${encodePath(key)}`,
      headers: {
        ...headers,
        host,
        'content-length': String(body.length),
        'x-amz-checksum-sha256': sha256.toString('base64'),
        'x-amz-content-sha256': sha256.toString('hex'),
      },
      body,
    });
    const { response } = await config.requestHandler.handle(request, options);
    const answer = await text(response.body as Readable);
    if (response.statusCode !== 200) throw failureOf(response.statusCode, answer);
  };
}
