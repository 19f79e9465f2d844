import type { Stream } from '../run/steps/stage.js';
import { terminal } from './terminal.js';

/** A line with no end, such as a progress bar, is shown once it is this long. */
const LONGEST_HELD = 8192;

/** Shows what steps write. Where several run at once, it goes line by line, each behind its label. */
export class StepOutput {
  private readonly held = new Map<string, { label: string; stream: Stream; text: string }>();

  constructor(private readonly options: { labelled: boolean; keepStdoutClear: boolean }) {}

  write(text: string, stream: Stream, label: string): void {
    if (!this.options.labelled) {
      this.show(text, stream);
      return;
    }
    const key = `${stream} ${label}`;
    const all = (this.held.get(key)?.text ?? '') + text;
    const end = all.length - all.lastIndexOf('\n') > LONGEST_HELD ? all.length : all.lastIndexOf('\n') + 1;
    this.held.set(key, { label, stream, text: all.slice(end) });
    this.showLines(all.slice(0, end), stream, label);
  }

  /** Shows what a job left without a line end. */
  flush(label: string): void {
    for (const [key, held] of this.held) {
      if (held.label !== label) continue;
      this.showLines(held.text, held.stream, label);
      this.held.delete(key);
    }
  }

  private showLines(text: string, stream: Stream, label: string): void {
    const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
    this.show(lines.map((line) => `${label} | ${line}\n`).join(''), stream);
  }

  private show(text: string, stream: Stream): void {
    terminal.rest();
    process[this.options.keepStdoutClear ? 'stderr' : stream].write(text);
  }
}
