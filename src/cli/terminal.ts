import { styleText } from 'node:util';
import type { Progress } from '../base/progress.js';

const CLEAR_LINE = '\r\x1b[2K';

export const isLive = (stream: NodeJS.WriteStream) => stream.isTTY && process.env.TERM !== 'dumb';

export type Colour = 'green' | 'yellow' | 'red' | 'gray' | 'bold';

/** For text that goes to stdout. */
export function paint(colour: Colour, text: string): string {
  return isLive(process.stdout) && !process.env.NO_COLOR ? styleText(colour, text) : text;
}

/** Progress on stderr: one line that changes on a terminal, and plain lines elsewhere. */
class Terminal implements Progress {
  private current = '';

  note(message: string): void {
    this.rest();
    process.stderr.write(`${message}\n`);
  }

  working(message: string): void {
    if (message === this.current) return;
    this.current = message;
    const width = process.stderr.columns || 80;
    process.stderr.write(isLive(process.stderr) ? CLEAR_LINE + message.slice(0, width - 1) : `${message}\n`);
  }

  /** Clears the changing line. */
  rest(): void {
    if (this.current && isLive(process.stderr)) process.stderr.write(CLEAR_LINE);
    this.current = '';
  }

  async confirm(question: string): Promise<boolean | undefined> {
    if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
    this.rest();
    const { createInterface } = await import('node:readline/promises');
    const lines = createInterface({ input: process.stdin, output: process.stderr });
    const closed = new Promise<string>((resolve) => lines.once('close', () => resolve('')));
    const answer = await Promise.race([lines.question(`${question} [y/N] `), closed]);
    lines.close();
    return /^y(es)?$/i.test(answer.trim());
  }
}

export const terminal = new Terminal();

/** A result, on stdout. */
export function print(text: string): void {
  terminal.rest();
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}
