import { isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { MAX_RECORDED } from '../limits.js';
import type { Reply } from '../server/reply.js';
import { headersByName, type Request } from '../server/request.js';
import { present } from '../sessions/views.js';

const DECODERS = new Map([
  ['gzip', promisify(unzip)],
  ['deflate', promisify(unzip)],
  ['br', promisify(brotliDecompress)],
]);

/** Headers stay out of it, as they hold the client's credentials. */
function requestOf({ method, path, query, body, text }: Request): object {
  return present({
    method,
    path,
    query_params: Object.keys(query).length > 0 ? query : undefined,
    body: body.length > 0 && isUtf8(body) ? text : undefined,
  });
}

/** Decompressed where it can be, so that the file can be read and edited. */
async function responseOf({ head, body }: Reply): Promise<object> {
  const { Date: _date, ...headers } = headersByName(head.headers);
  const { 'Content-Encoding': encodings, ...plainHeaders } = headers;
  const sent = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
  const decoding = DECODERS.get(String(encodings))?.(sent, { maxOutputLength: MAX_RECORDED.bytes });
  // What does not decompress is kept as it came.
  const plain = await decoding?.catch(() => undefined);
  const bytes = plain ?? sent;
  const content = isUtf8(bytes) ? { body: bytes.toString() } : { base64: bytes.toString('base64') };
  return { status: head.status, headers: plain ? plainHeaders : headers, ...content };
}

/** Turns what passes through a proxy into mocks: the first response to each distinct request. */
export class Recorder {
  /** Those that came after the limit. */
  dropped = 0;
  private bytes = 0;
  /** Each mock's JSON, by that of its request. */
  private readonly mocks = new Map<string, string>();

  get count(): number {
    return this.mocks.size;
  }

  /** A list in Smocker's format. The last mock that matches answers, so the most specific come last. */
  get json(): string {
    const sorted = [...this.mocks].sort(([a], [b]) => a.length - b.length);
    return `[${sorted.map(([, mock]) => mock).join(',')}]`;
  }

  readonly record = async (request: Request, reply: Reply): Promise<void> => {
    const wanted = requestOf(request);
    if (!this.mocks.has(JSON.stringify(wanted)))
      this.keep({ request: wanted, response: await responseOf(reply) });
  };

  keep(mock: { request: object; response: object }): void {
    const key = JSON.stringify(mock.request);
    const json = JSON.stringify(mock);
    if (this.mocks.has(key)) return;
    if (this.count >= MAX_RECORDED.mocks || this.bytes + json.length > MAX_RECORDED.bytes) {
      this.dropped++;
      return;
    }
    this.bytes += json.length;
    this.mocks.set(key, json);
  }

  clear(): void {
    this.mocks.clear();
    this.bytes = 0;
    this.dropped = 0;
  }
}
