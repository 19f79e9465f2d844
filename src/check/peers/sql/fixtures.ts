// Fixtures in the format of testfixtures, which Venom uses: a YAML file of rows for each table.
import { parse, resolve } from 'node:path';
import { messageOf } from '../../../base/errors.js';
import { readDocument } from '../../../manifest/document.js';
import type { Node } from '../../../manifest/tree.js';
import type { Context } from '../../plugin.js';
import { entriesOf, itemsOf, refuse, writtenText } from '../../suite/nodes.js';
import { explaining } from '../connecting.js';
import { type Database, inTransaction } from './database.js';

interface Fixture {
  table: string;
  rows: Node[];
}

/** The file holds a list of rows, or a map that gives each a name. */
export async function readFixture(file: string, { folder }: Context): Promise<Fixture> {
  const tree = await readDocument(resolve(folder, file));
  const rows = tree.type === 'map' ? [...tree.entries.values()] : itemsOf(tree);
  const stray = rows.find((row) => row.type !== 'map' || row.entries.size === 0);
  if (stray) refuse(stray.position, 'Expected a row: a map of columns to values.');
  return { table: parse(file).name, rows };
}

function sqlOf(node: Node, { literal }: Database): string {
  const value = node.type === 'scalar' ? node.value : undefined;
  if (value === null || typeof value === 'boolean') return literal(value);
  const text = writtenText(node);
  if (text.startsWith('RAW=')) return text.slice('RAW='.length);
  return literal(/^0x(?:[\da-f]{2})+$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : text);
}

async function insert(database: Database, table: string, row: Node): Promise<void> {
  const cells = entriesOf(row);
  const columns = cells.map(([column]) => database.name(column));
  const values = cells.map(([, value]) => sqlOf(value, database));
  await database
    .query(database.insert(database.name(table), columns, values))
    .catch((error: unknown) =>
      refuse(row.position, `Cannot insert this row into ${table}. ${messageOf(error)}`),
    );
}

/** Replaces the rows of these tables: of all, or on any failure of none. */
export function loadFixtures(database: Database, fixtures: Fixture[]): Promise<void> {
  return inTransaction(database, async () => {
    await database.suspendForeignKeys();
    for (const { table } of fixtures)
      await database
        .query(`DELETE FROM ${database.name(table)}`)
        .catch(explaining(`Cannot empty the table ${table}.`));
    for (const { table, rows } of fixtures) {
      for (const row of rows) await insert(database, table, row);
    }
  });
}
