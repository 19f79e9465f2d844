import {
  closeSync,
  createReadStream,
  fstatSync,
  ftruncateSync,
  openSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { appendFile, rm, writeFile } from 'node:fs/promises';
import { messageOf, StubctlError } from '../../../../base/errors.js';

const FORMAT = 1;
const HEADER = `${JSON.stringify({ format: FORMAT })}\n`;
const LINES_PER_WRITE = 1000;

const lineOf = (entry: unknown) => `${JSON.stringify(entry)}\n`;

/** A last line without its line feed was cut short by a crash, and so was never acknowledged. */
async function* wholeLines(path: string): AsyncGenerator<string[]> {
  let rest = '';
  for await (const text of createReadStream(path, 'utf8')) {
    const lines = `${rest}${text}`.split('\n');
    rest = lines.pop() ?? '';
    yield lines;
  }
}

function checkFormat({ format }: { format: unknown }): void {
  if (format !== FORMAT)
    throw new Error(`It has format ${format}, and this release reads format ${FORMAT}. Upgrade stubctl`);
}

/** A file of JSON lines that only grows. An entry is in the system's hands once `append` returns. */
export class Journal<Entry> {
  entries = 0;
  private file: number;
  private size = 0;
  /** While it is being rewritten: what has been appended since. */
  private late?: string[];

  constructor(private readonly path: string) {
    this.file = openSync(path, 'a', 0o600);
  }

  async replay(apply: (entry: Entry) => void): Promise<void> {
    await rm(this.draft, { force: true });
    try {
      for await (const lines of wholeLines(this.path)) {
        for (const line of lines) {
          (this.size === 0 ? checkFormat : apply)(JSON.parse(line));
          this.size += Buffer.byteLength(line) + 1;
          this.entries++;
        }
      }
    } catch (error) {
      const fix = 'To start with no data, run "stubctl down --volumes".';
      throw new StubctlError(
        `Cannot read line ${this.entries + 1} of ${this.path}. ${messageOf(error)}. ${fix}`,
      );
    }
    ftruncateSync(this.file, this.size);
    if (this.size === 0) this.write(HEADER);
  }

  /** Gives the entry as `replay` will: a copy, which keeps no slice of a request alive. */
  append(entry: Entry): Entry {
    const line = lineOf(entry);
    this.write(line);
    this.late?.push(line);
    return JSON.parse(line);
  }

  /** Replaces all that it holds by `entries`, which must say the same. Appending goes on meanwhile. */
  async rewrite(entries: Entry[]): Promise<void> {
    const late: string[] = [];
    this.late = late;
    try {
      await writeFile(this.draft, HEADER, { mode: 0o600 });
      for (let start = 0; start < entries.length; start += LINES_PER_WRITE) {
        const lines = entries.slice(start, start + LINES_PER_WRITE).map(lineOf);
        await appendFile(this.draft, lines.join(''));
      }
      this.adoptDraft(late.join(''));
      this.entries = 1 + entries.length + late.length;
    } finally {
      this.late = undefined;
      await rm(this.draft, { force: true });
    }
  }

  close(): void {
    closeSync(this.file);
  }

  private get draft(): string {
    return `${this.path}.draft`;
  }

  private adoptDraft(ending: string): void {
    writeFileSync(this.draft, ending, { flag: 'a' });
    // Windows does not replace a file that is open.
    closeSync(this.file);
    try {
      renameSync(this.draft, this.path);
    } finally {
      this.file = openSync(this.path, 'a');
      this.size = fstatSync(this.file).size;
    }
  }

  private write(line: string): void {
    try {
      writeFileSync(this.file, line);
    } catch (error) {
      // A full disk may have taken half of it.
      ftruncateSync(this.file, this.size);
      throw error;
    }
    this.size += Buffer.byteLength(line);
    this.entries++;
  }
}
