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

function untilFile(parser: busboy.Busboy): Promise<Form> {
  const fields = new Map<string, string>();
  let fieldBytes = 0;
  return new Promise((resolve, reject) => {
    const take = (name: string, value: string) => {
      fieldBytes += name.length + value.length;
      if (fieldBytes > MAX_FIELD_BYTES) reject(new S3Error('MaxPostPreDataLengthExceededError'));
      else fields.set(name.toLowerCase(), value);
    };
    const found = (file: Readable, filename = '') =>
      resolve({ fields: new Map(fields), filename, file: contentOf(file) });
    parser.on('field', (name = '', value, { valueTruncated }) => {
      if (name.toLowerCase() !== 'file') take(name, value);
      else if (valueTruncated) reject(new S3Error('EntityTooLarge', 'Give a file over 1 MiB a filename.'));
      else found(Readable.from([Buffer.from(value)]));
    });
    parser.on('file', (name = '', file, { filename }) => {
      file.on('error', (error) => reject(malformed(error)));
      if (name.toLowerCase() === 'file') found(file, filename);
      // Some clients give every field a filename.
      else
        file
          .setEncoding('utf8')
          .on('data', (text) => take(name, (fields.get(name.toLowerCase()) ?? '') + text));
    });
    parser.on('error', (error) => reject(malformed(error)));
    parser.on('close', () =>
      reject(new S3Error('InvalidArgument', 'POST requires exactly one file upload per request.')),
    );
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
