import { StubctlError } from '../../base/errors.js';

/** A place in a template's text. */
export interface Place {
  text: string;
  offset: number;
}

export class TemplateError extends StubctlError {
  readonly line: number;
  readonly column: number;

  constructor(
    readonly reason: string,
    { text, offset }: Place,
  ) {
    const lines = text.slice(0, offset).split('\n');
    const column = (lines.at(-1)?.length ?? 0) + 1;
    super(`Template line ${lines.length}, column ${column}: ${reason}`);
    this.line = lines.length;
    this.column = column;
  }
}
