import { closeSync, constants, mkdirSync, openSync, readFileSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { StubctlError } from '../../base/errors.js';

const FORMAT = 1;

function parse<Value>(text: string): { format: number; value: Value } | undefined {
  // It is new, or a power cut kept its length and lost its bytes.
  return /^\0*$/.test(text) ? undefined : JSON.parse(text);
}

/**
 * A small JSON value that outlives `kill -9`, and is cheap enough to save for every send. It is overwritten in
 * place by one write, which no signal can split while it fits a page.
 */
export class Checkpoint<Value> {
  /** What was there when it was opened. */
  readonly found?: Value;
  private readonly descriptor: number;
  private longest: number;

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true });
    this.descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
    const content = readFileSync(this.descriptor);
    this.longest = content.length;
    const stored = parse<Value>(content.toString());
    if (!stored) return;
    const { format, value } = stored;
    if (format !== FORMAT)
      throw new StubctlError(`${path} has format ${format}. Upgrade stubctl to read it.`);
    this.found = value;
  }

  save(value: Value): void {
    const text = JSON.stringify({ format: FORMAT, value }).padEnd(this.longest);
    this.longest = text.length;
    writeSync(this.descriptor, text, 0);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
