import { isUtf8 } from 'node:buffer';
import { resolve } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { decodeText, readBytes } from '../../base/text.js';
import { flag } from '../../base/values.js';
import type { Declared } from '../../manifest/syntax.js';
import type { Context } from '../plugin.js';

export async function readNamed(name: string, { folder }: Context): Promise<Buffer> {
  return readBytes(resolve(folder, name)).catch((error: unknown) => {
    throw new Error(`Cannot read ${name}. ${messageOf(error)}`);
  });
}

/** A key that holds PEM text, or the path of a file that does. */
export async function pemOf(given: string | undefined, context: Context): Promise<string | undefined> {
  return !given || given.includes('-----BEGIN')
    ? given || undefined
    : decodeText(await readNamed(given, context));
}

export const bodyKeys = {
  body: z.string().optional().describe('What to send. A map or a list is sent as JSON.'),
  bodyfile: z.string().optional().describe('A file to send. If it is UTF-8 text, it is a template.'),
  preserve_bodyfile: flag.default(false).describe('Send the file as it is.'),
};

export async function bodyOf(keys: Declared<typeof bodyKeys>, context: Context): Promise<Buffer | undefined> {
  if (keys.body || !keys.bodyfile) return keys.body === undefined ? undefined : Buffer.from(keys.body);
  const bytes = await readNamed(keys.bodyfile, context);
  return keys.preserve_bodyfile || !isUtf8(bytes) ? bytes : Buffer.from(context.render(bytes.toString()));
}
