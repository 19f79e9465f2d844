import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { explainFileError, UnreadableError } from '../base/text.js';
import { formatBytes } from '../base/units.js';

const MAX_ATTACHMENT_BYTES = 1024 ** 3;

/** A file of the user's that travels with a stub, to wherever it runs. */
export interface Attachment {
  /** Relative to the stub's working folder. It holds a hash of the content, so an edit changes the plan. */
  name: string;
  localPath: string;
}

export async function attachFile(localPath: string): Promise<Attachment> {
  const hash = createHash('sha256');
  try {
    const file = await stat(localPath);
    if (!file.isFile()) throw new Error('It is not a plain file. Name a file.');
    if (file.size > MAX_ATTACHMENT_BYTES) {
      throw new Error(`It is larger than the limit of ${formatBytes(MAX_ATTACHMENT_BYTES)}.`);
    }
    await pipeline(createReadStream(localPath), hash);
  } catch (error) {
    throw new UnreadableError(explainFileError(error));
  }
  return { name: `files/${hash.digest('hex').slice(0, 16)}/${basename(localPath)}`, localPath };
}
