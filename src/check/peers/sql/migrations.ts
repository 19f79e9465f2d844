// Migrations in the format of sql-migrate, which Venom uses, recorded in the same table.
import { basename } from 'node:path';
import { explaining } from '../connecting.js';
import { type Database, inTransaction } from './database.js';
import type { Script } from './files.js';

interface Migration {
  file: string;
  statements: string[];
  transactional: boolean;
}

/** A statement ends with a line that ends in a semicolon, except between `StatementBegin` and `StatementEnd`. */
export function readMigration({ file, sql }: Script): Migration {
  const statements: string[] = [];
  let lines: string[] = [];
  let [isUp, isGrouped, isMarked, transactional] = [false, false, false, true];
  const endStatement = () => {
    if (lines.some((line) => !/^\s*(?:--|$)/.test(line))) statements.push(lines.join('\n').trim());
    lines = [];
  };
  for (const line of sql.split(/\r?\n/)) {
    const [, mark, option] = /^--\s*\+migrate\s+(\w+)\s*(\w*)/.exec(line) ?? [];
    if (mark) {
      endStatement();
      isGrouped = mark === 'StatementBegin';
      if (mark === 'Up' || mark === 'Down') [isUp, isMarked] = [mark === 'Up', true];
      if (mark === 'Up' && option === 'notransaction') transactional = false;
    } else if (isUp) {
      lines.push(line);
      if (!isGrouped && /;\s*$/.test(line.replace(/(?:^|\s)--.*/, ''))) endStatement();
    }
  }
  endStatement();
  if (!isMarked)
    throw new Error(`${file} has no line "-- +migrate Up". Add one, or list the file under "schemas".`);
  return { file, statements, transactional };
}

/** Applies those that `tableName` does not list yet. */
export async function migrate(database: Database, migrations: Migration[], tableName: string): Promise<void> {
  const table = database.name(tableName);
  await database.query(
    `CREATE TABLE IF NOT EXISTS ${table} (id VARCHAR(255) PRIMARY KEY, applied_at TIMESTAMP NULL)`,
  );
  const applied = new Set((await database.query(`SELECT id FROM ${table}`)).map(({ id }) => id));
  for (const { file, statements, transactional } of migrations) {
    if (applied.has(basename(file))) continue;
    const record = database.insert(table, ['id', 'applied_at'], [database.literal(basename(file)), 'now()']);
    const apply = async () => {
      for (const statement of [...statements, record]) await database.query(statement);
    };
    await (transactional ? inTransaction(database, apply) : apply()).catch(
      explaining(`The migration ${file} failed.`),
    );
  }
}
