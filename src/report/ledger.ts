import { UsageError } from '../base/errors.js';
import type { Environment } from '../environment/control.js';
import { chooseStubs, type StubRecord } from '../environment/record.js';
import { replicasOf } from '../environment/replicas.js';
import { NodeLostError, type ProcessId } from '../environment/runtime.js';
import { csvLine } from '../stubs/s3/stream/csv.js';
import { LEDGER_FILE, readLedger, type StoredObject } from '../stubs/s3/stream/ledger-format.js';

const KIND = 's3-stream';
const COLUMNS = ['key', 'size', 'sha256', 'time', 'bucket', 'stub'] as const;

export type LedgerRow = Omit<StoredObject, 'id'> & { stub: string };

/** A ledger can be larger than memory, so it comes in batches. */
type Batches = AsyncIterable<LedgerRow[]>;

function chooseStreams({ record }: Environment, names: string[]): [string, StubRecord][] {
  const chosen = chooseStubs(record, names);
  const other = names.length > 0 && chosen.find(([, { kind }]) => kind !== KIND);
  if (other)
    throw new UsageError(`"${other[0]}" is of kind ${other[1].kind}. Only an ${KIND} keeps a ledger.`);
  const streams = chosen.filter(([, { kind }]) => kind === KIND);
  if (streams.length > 0) return streams;
  throw new UsageError(`Only an ${KIND} keeps a ledger, and "${record.name}" has none.`);
}

/** Every replica keeps a ledger of its own, and so did those of earlier runs. */
function keepersOf([name, stub]: [string, StubRecord]): ProcessId[] {
  const places = [...(stub.vacated ?? []), ...replicasOf(stub)];
  return places.map(({ replica, node }) => ({
    stub: name,
    role: 'worker',
    instance: stub.instance,
    replica,
    node,
  }));
}

/** A part that is out of reach is an error, but only after all the rest. */
async function* rowsOf({ site }: Environment, streams: [string, StubRecord][]): Batches {
  const gaps: string[] = [];
  for (const id of streams.flatMap(keepersOf)) {
    const { stub } = id;
    try {
      const content = await site.readData(id, LEDGER_FILE);
      if (!content) continue;
      for await (const entries of readLedger(content, `The ledger of "${stub}"`)) {
        yield entries.map(({ key, size, sha256, time, bucket }) => ({
          key,
          size,
          sha256,
          time,
          bucket,
          stub,
        }));
      }
    } catch (error) {
      if (!(error instanceof NodeLostError)) throw error;
      gaps.push(`The ledger lacks what replica ${id.replica} of "${stub}" stored. ${error.message}`);
    }
  }
  if (gaps.length > 0) throw new NodeLostError(gaps.join('\n'));
}

/** Every object that these streams (by default all) have stored, whether or not they still run. */
export function ledgerOf(environment: Environment, names: string[] = []): Batches {
  return rowsOf(environment, chooseStreams(environment, names));
}

export async function* ledgerCsv(batches: Batches): AsyncGenerator<string> {
  yield csvLine(COLUMNS);
  for await (const rows of batches) {
    yield rows.map((row) => csvLine(COLUMNS.map((column) => String(row[column])))).join('');
  }
}

/** One array, with a row to a line. */
export async function* ledgerJson(batches: Batches): AsyncGenerator<string> {
  let before = '[';
  try {
    for await (const rows of batches) {
      yield `${before}\n${rows.map((row) => JSON.stringify(row)).join(',\n')}`;
      before = ',';
    }
  } finally {
    yield before === '[' ? '[]\n' : '\n]\n';
  }
}
