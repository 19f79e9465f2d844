import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Random } from '../../../behaviour/random.js';
import { CHUNK_BYTES, randomBytes, randomCharacters } from '../../../behaviour/random-content.js';
import type { Content, StreamConfig } from './config.js';
import type { Chunks } from './parts.js';

/** `size` is in bytes, before any compression. */
export type MakeContent = (size: number, random: Random) => Chunks;

type Described = Pick<StreamConfig, 'content' | 'gzip'>;

const FORMATS = {
  characters: { extension: '', contentType: 'text/plain' },
  bytes: { extension: '', contentType: 'application/octet-stream' },
  jsonl: { extension: '.jsonl', contentType: 'application/x-ndjson' },
  csv: { extension: '.csv', contentType: 'text/csv' },
};

export function formatOf({ content, gzip }: Described): { extension: string; contentType: string } {
  const plain = FORMATS[content.type];
  return gzip ? { extension: `${plain.extension}.gz`, contentType: 'application/gzip' } : plain;
}

function gzipped(chunks: Chunks): AsyncIterable<Buffer> {
  const source = Readable.from(chunks, { objectMode: false });
  // A failure destroys the gzip stream, and so reaches whoever reads it.
  return pipeline(source, createGzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

async function compilePlain(content: Content): Promise<MakeContent> {
  if ('plan' in content) return (await import('./records.js')).compileRecords(content);
  return content.type === 'bytes' ? randomBytes : randomCharacters;
}

export async function compileContent({ content, gzip }: Described): Promise<MakeContent> {
  const make = await compilePlain(content);
  return gzip ? (size, random) => gzipped(make(size, random)) : make;
}
