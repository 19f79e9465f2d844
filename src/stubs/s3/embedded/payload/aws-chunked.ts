import { createHash, type Hash } from 'node:crypto';
import type { SignatureChain } from '../auth/sigv4.js';
import { S3Error } from '../protocol/errors.js';
import { splitOnce } from '../protocol/request.js';

/** S3 refuses a smaller chunk unless it is the last. */
export const MIN_CHUNK_BYTES = 8192;
const MAX_LINE_BYTES = 1024;
const MAX_TRAILERS = 8;
const TRAILER_SIGNATURE = 'x-amz-trailer-signature';
const LINE_FEED = 10;

const malformed = (what: string) =>
  new S3Error('IncompleteBody', `The aws-chunked body is malformed: ${what}.`);

/** Takes the framing off an `aws-chunked` body, however the network cuts it, and checks its signatures. */
export class ChunkDecoder {
  /** Whether S3 would have refused it for the size of a chunk. */
  undersized = false;
  private expects: 'size' | 'data' | 'end of data' | 'trailer' = 'size';
  private line = '';
  private remaining = 0;
  private lastSize = MIN_CHUNK_BYTES;
  private signed?: { signature: string; hash: Hash };
  private readonly trailers = new Map<string, string>();

  /** With no chain, the chunks are not signed. */
  constructor(private readonly chain?: SignatureChain) {}

  /** Gives the data among these bytes, without copying it. */
  *decode(bytes: Buffer): Generator<Buffer> {
    for (let offset = 0; offset < bytes.length; ) {
      if (this.expects !== 'data') {
        offset = this.readLine(bytes, offset);
        continue;
      }
      const data = bytes.subarray(offset, offset + this.remaining);
      offset += data.length;
      this.remaining -= data.length;
      this.signed?.hash.update(data);
      if (this.remaining === 0) this.endChunk('end of data');
      yield data;
    }
  }

  /** Gives the trailing headers. */
  finish(): Map<string, string> {
    if (this.expects !== 'trailer') throw malformed('it ends before its last chunk');
    this.takeTrailer(this.line);
    const signature = this.trailers.get(TRAILER_SIGNATURE) ?? '';
    this.trailers.delete(TRAILER_SIGNATURE);
    const text = [...this.trailers].map(([name, value]) => `${name}:${value}\n`).join('');
    if (text) this.chain?.checkTrailer(signature, text);
    return this.trailers;
  }

  private readLine(bytes: Buffer, offset: number): number {
    const found = bytes.indexOf(LINE_FEED, offset);
    const end = found < 0 ? bytes.length : found;
    if (this.line.length + end - offset > MAX_LINE_BYTES) throw malformed('a line is too long');
    this.line += bytes.toString('latin1', offset, end);
    if (found < 0) return end;
    const line = this.line.trim();
    this.line = '';
    if (this.expects === 'size') this.beginChunk(line);
    else if (this.expects === 'trailer') this.takeTrailer(line);
    else if (line === '') this.expects = 'size';
    else throw malformed('a chunk is longer than it says');
    return end + 1;
  }

  private beginChunk(line: string): void {
    const [, size, signature = ''] = /^([\da-f]{1,12})(?:;chunk-signature=(\w*))?$/i.exec(line) ?? [];
    if (size === undefined) throw malformed('a chunk has no size');
    this.remaining = Number.parseInt(size, 16);
    this.undersized ||= this.remaining > 0 && this.lastSize < MIN_CHUNK_BYTES;
    this.lastSize = this.remaining;
    this.signed = this.chain && { signature, hash: createHash('sha256') };
    if (this.remaining === 0) this.endChunk('trailer');
    else this.expects = 'data';
  }

  private endChunk(next: 'end of data' | 'trailer'): void {
    if (this.signed) this.chain?.checkChunk(this.signed.signature, this.signed.hash.digest('hex'));
    this.expects = next;
  }

  private takeTrailer(line: string): void {
    if (line.trim() === '') return;
    const [name, value] = splitOnce(line, ':');
    if (!value || this.trailers.size >= MAX_TRAILERS) throw new S3Error('MalformedTrailerError');
    this.trailers.set(name.trim().toLowerCase(), value.trim());
  }
}
