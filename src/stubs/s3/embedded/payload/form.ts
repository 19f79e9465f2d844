import { pipeline, Readable } from 'node:stream';
import busboy from 'busboy';
import { messageOf } from '../../../../base/errors.js';
import type { Call } from '../call.js';
import { S3Error } from '../protocol/errors.js';

const MAX_FIELD_BYTES = 20 * 1024;
/** A form may send its file as a plain field, which must then be held in memory. */
const MAX_TEXT_FILE_BYTES = 1024 ** 2;

export interface Form {
  /** Those before the file, by lower-case name. */
  fields: Map<string, string>;
  filename: string;
  file: AsyncIterable<Buffer>;
}

const malformed = (error: unknown) => new S3Error('MalformedPOSTRequest', { Reason: messageOf(error) });

async function* contentOf(file: Readable): AsyncGenerator<Buffer> {
  try {
    yield* file;
  } catch (error) {
    throw malformed(error);
  }
}

function parserFor(contentType: string | undefined): busboy.Busboy {
  try {
    const limits = { fieldSize: MAX_TEXT_FILE_BYTES };
    return busboy({ headers: { 'content-type': contentType }, defParamCharset: 'utf8', limits });
  } catch (error) {
    throw malformed(error);
  }
}

/** Gathers a form's fields, up to S3's limit. */
class FieldReader {
  readonly fields = new Map<string, string>();
  private bytes = 0;

  async read(name: string, pieces: AsyncIterable<string>): Promise<void> {
    let value = '';
    this.count(name);
    for await (const piece of pieces) value += this.count(piece);
    this.fields.set(name, value);
  }

  private count(text: string): string {
    this.bytes += text.length + 1;
    if (this.bytes > MAX_FIELD_BYTES) throw new S3Error('MaxPostPreDataLengthExceededError');
    return text;
  }
}

/** A field may come with a filename, as all do from Python's `requests`, and the file may come without one. */
function untilFile(parser: busboy.Busboy): Promise<Form> {
  const reader = new FieldReader();
  let reading: Promise<void> | undefined = Promise.resolve();
  return new Promise((resolve, reject) => {
    function take(name: string, part: Readable, filename = ''): void {
      part.on('error', (error) => reject(malformed(error)));
      if (name === 'file') {
        reading?.then(() => resolve({ fields: reader.fields, filename, file: contentOf(part) }));
        reading = undefined;
      }
      // What follows the file is ignored.
      else if (!reading) part.resume();
      else reading = reading.then(() => reader.read(name, part.setEncoding('utf8'))).catch(reject);
    }
    parser.on('file', (name = '', file, { filename }) => take(name.toLowerCase(), file, filename));
    parser.on('field', (name = '', value, { valueTruncated }) => {
      if (valueTruncated) reject(new S3Error('EntityTooLarge', 'Give a file over 1 MiB a filename.'));
      else take(name.toLowerCase(), Readable.from([Buffer.from(value)], { objectMode: false }));
    });
    parser.on('error', (error) => reject(malformed(error)));
    parser.on('close', () => {
      if (reading)
        reject(new S3Error('InvalidArgument', 'POST requires exactly one file upload per request.'));
    });
  });
}

/** Reads a `multipart/form-data` body as far as its file, which `use` streams. */
export async function withForm<Result>(call: Call, use: (form: Form) => Promise<Result>): Promise<Result> {
  const parser = parserFor(call.headers['content-type']);
  const form = untilFile(parser);
  // The parser passes on its failures itself, to `form` or to the file.
  pipeline(call.body(), parser, () => undefined);
  try {
    return await use(await form);
  } finally {
    parser.destroy();
  }
}
