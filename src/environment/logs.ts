import { EventEmitter, on } from 'node:events';
import type { Environment } from './control.js';
import { chooseStubs, type EnvironmentRecord, type StubRecord } from './record.js';
import { isReplicated, replicasOf } from './replicas.js';
import { type LogOptions, NodeLostError } from './runtime.js';
import { processIds } from './status.js';

export const LOG_LINES_SHOWN = 15;

export interface Origin {
  stub: string;
  /** Only where there are several. */
  replica?: number;
}

export interface LogLine extends Origin {
  line: string;
}

/** Text from a log is not to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '\uFFFD');
}

/** A worker's entry as an object. Any other program's line is its `msg`. */
export function logEntry(line: string): Record<string, unknown> {
  if (!line.startsWith('{"level":')) return { msg: line };
  try {
    return JSON.parse(line);
  } catch {
    return { msg: line };
  }
}

export function readableLine(line: string): string {
  const { time, level, msg, stack, ...fields } = logEntry(line);
  const details = Object.entries(fields).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  const words = [time, level, msg, ...details].filter((word) => word !== undefined).join(' ');
  return printable(stack === undefined ? words : `${words}\n${stack}`);
}

async function* interleaved(sources: AsyncIterable<LogLine>[]): AsyncGenerator<LogLine> {
  const events = new EventEmitter();
  const lines = on(events, 'line', { close: ['end'] });
  const pumps = sources.map(async (source) => {
    for await (const line of source) events.emit('line', line);
  });
  Promise.all(pumps).then(
    () => events.emit('end'),
    (error) => events.emit('error', error),
  );
  for await (const [line] of lines) yield line;
}

function originOf(name: string, stub: StubRecord, replica = 0): Origin {
  return isReplicated(stub) ? { stub: name, replica } : { stub: name };
}

export function logOrigins(record: EnvironmentRecord, names: string[]): Origin[] {
  return chooseStubs(record, names).flatMap(([name, stub]) =>
    replicasOf(stub).map(({ replica }) => originOf(name, stub, replica)),
  );
}

/** Stub after stub, or as they come when following. */
export async function* logsOf(
  { site, record }: Environment,
  names: string[],
  options: LogOptions,
): AsyncGenerator<LogLine> {
  const running = chooseStubs(record, names).filter(([, stub]) => !stub.stopped);
  const sources = running.flatMap(([name, stub]) =>
    processIds(name, stub).map(async function* (id) {
      const origin = originOf(name, stub, id.replica);
      try {
        for await (const line of site.logs(id, options)) yield { ...origin, line };
      } catch (error) {
        if (!(error instanceof NodeLostError)) throw error;
        yield { ...origin, line: `Its log is out of reach. ${error.message}` };
      }
    }),
  );
  if (options.follow) yield* interleaved(sources);
  else for (const source of sources) yield* source;
}

/** The end of a stub's log, as the last sentence of a message. */
export async function lastWords(environment: Environment, name: string): Promise<string> {
  const lines: string[] = [];
  for await (const { line } of logsOf(environment, [name], { tail: LOG_LINES_SHOWN })) {
    lines.push(`  ${readableLine(line)}`);
  }
  return lines.length > 0 ? `Its last log lines:\n${lines.join('\n')}` : 'It logged nothing.';
}
