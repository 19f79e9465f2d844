import { withUnixLineEnds } from '../../base/text.js';

/** Spreadsheets write semicolons where the comma is the decimal sign. */
function delimiterOf(text: string): string {
  const [header = ''] = text.trimStart().split('\n', 1);
  return /[,;\t]/.exec(header.replace(/"[^"]*"/g, ''))?.[0] ?? ',';
}

function checkHeader(names: string[], rows: string[][]): void {
  const unnamed = names.findIndex((name, column) => name === '' && rows.some((row) => row[column]));
  if (unnamed >= 0)
    throw new Error(`Column ${unnamed + 1} has no name. The first line must name the columns.`);
  const twice = names.find((name, column) => name !== '' && names.indexOf(name) < column);
  if (twice) throw new Error(`Two columns are named "${twice}". Rename one.`);
}

/** A map for each line below the header. */
export async function rowsIn(written: string): Promise<Record<string, string>[]> {
  const { parse } = await import('csv-parse/sync');
  // Excel may name the delimiter on a line of its own.
  const text = withUnixLineEnds(written).replace(/^sep=.$/m, '');
  const options = { delimiter: delimiterOf(text), trim: true, skip_empty_lines: true };
  const [names = [], ...rows] = parse(text, { ...options, skip_records_with_empty_values: true });
  // A `range` over nothing would skip its step, and the run would pass.
  if (rows.length === 0) throw new Error('It has no line below its header.');
  checkHeader(names, rows);
  const cellsOf = (row: string[]) => names.map((name, column) => [name, row[column]]);
  return rows.map((row) => Object.fromEntries(cellsOf(row).filter(([name]) => name !== '')));
}
