import { type FileHandle, open, readFile, stat } from 'node:fs/promises';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import { unlessMissing } from '../../base/errors.js';
import type { LogOptions } from '../../environment/runtime.js';
import { logFiles } from './log-writer.js';

const POLL_MS = 100;

/** Gives each read's whole lines, and keeps the rest for the next. */
class LineReader {
  private readonly decoder = new StringDecoder();
  rest = '';

  lines(bytes: Buffer | undefined): string[] {
    const lines = (this.rest + this.decoder.write(bytes ?? Buffer.alloc(0))).split(/\r?\n/);
    this.rest = lines.pop() ?? '';
    return lines;
  }
}

async function wasRotated(file: FileHandle | undefined, path: string): Promise<boolean> {
  const current = await unlessMissing(stat(path));
  return current !== undefined && current.ino !== (await file?.stat())?.ino;
}

export async function* readLog(path: string, { tail, follow }: LogOptions): AsyncGenerator<string> {
  const reader = new LineReader();
  let file = await unlessMissing(open(path));
  try {
    const rotated = await Promise.all(
      logFiles(path)
        .slice(0, -1)
        .map((older) => unlessMissing(readFile(older))),
    );
    const lines = [...rotated, await file?.readFile()].flatMap((bytes) => reader.lines(bytes));
    if (!follow && reader.rest) lines.push(reader.rest);
    yield* tail === undefined ? lines : lines.slice(Math.max(0, lines.length - tail));

    while (follow && !follow.aborted) {
      await sleep(POLL_MS);
      // Asked before reading, so that the old file's last lines are not missed.
      const moved = await wasRotated(file, path);
      yield* reader.lines(await file?.readFile());
      if (!moved) continue;
      await file?.close();
      file = await unlessMissing(open(path));
    }
  } finally {
    await file?.close();
  }
}
