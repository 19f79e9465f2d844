import { once } from 'node:events';
import { type LogLine, logEntry, type Origin, readableLine } from '../environment/logs.js';
import { paint } from './terminal.js';

const labelOf = ({ stub, replica }: Origin) => (replica === undefined ? stub : `${stub}.${replica}`);

/** `origins` lists where lines may come from, to name each line's origin when there are several. */
export async function printLogs(
  lines: AsyncIterable<LogLine>,
  origins: Origin[],
  json: boolean,
): Promise<void> {
  const width = Math.max(0, ...origins.map((origin) => labelOf(origin).length));
  const label = (text: string) => (origins.length > 1 ? paint('gray', `${text.padEnd(width)} | `) : '');
  for await (const { line, ...origin } of lines) {
    const text = json
      ? JSON.stringify({ ...origin, ...logEntry(line) })
      : label(labelOf(origin)) + readableLine(line);
    if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
  }
}
