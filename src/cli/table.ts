import { stripVTControlCharacters } from 'node:util';
import { paint } from './terminal.js';

const widthOf = (text: string) => stripVTControlCharacters(text).length;

/** Aligned columns. A cell may hold several lines. */
export function table(header: string[], rows: string[][]): string {
  const lines = [header.map((title) => paint('bold', title)), ...rows].flatMap((row) => {
    const cells = row.map((cell) => cell.split('\n'));
    const height = Math.max(...cells.map((cell) => cell.length));
    return Array.from({ length: height }, (_, line) => cells.map((cell) => cell[line] ?? ''));
  });
  const widths = header.map((_, column) => Math.max(...lines.map((line) => widthOf(line[column] ?? ''))));
  const padded = (cell: string, column: number) => cell + ' '.repeat((widths[column] ?? 0) - widthOf(cell));
  return lines.map((line) => line.map(padded).join('  ').trimEnd()).join('\n');
}
