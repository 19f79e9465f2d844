import { once } from 'node:events';
import { type LogLine, logEntry, readableLine } from '../environment/logs.js';
import { paint } from './terminal.js';

/** `labelled` lists the stubs whose lines may come, to name each line's stub when there are several. */
export async function printLogs(
  lines: AsyncIterable<LogLine>,
  labelled: string[],
  json: boolean,
): Promise<void> {
  const width = Math.max(0, ...labelled.map((name) => name.length));
  const label = (stub: string) => (labelled.length > 1 ? paint('gray', `${stub.padEnd(width)} | `) : '');
  for await (const { stub, line } of lines) {
    const text = json ? JSON.stringify({ stub, ...logEntry(line) }) : label(stub) + readableLine(line);
    if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
  }
}
