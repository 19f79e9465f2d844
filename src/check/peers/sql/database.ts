export type Row = Record<string, unknown>;

export type Value = string | boolean | Buffer | null;

/** A connection, and all in which PostgreSQL and MySQL differ. */
export interface Database {
  /** Of several statements, it gives the rows of the first that has columns. */
  query(sql: string): Promise<Row[]>;
  /** A table's or column's name, quoted. It may start with its schema. */
  name(identifier: string): string;
  literal(value: Value): string;
  /** Takes names and values that are already quoted. */
  insert(table: string, columns: string[], values: string[]): string;
  /** Called within a transaction. It holds at least until that ends. */
  suspendForeignKeys(): Promise<unknown>;
  /** Moves generated ids on to `floor`, clear of those that fixtures use. */
  resetSequences(floor: number): Promise<void>;
}

/** A failure leaves the transaction open, and the server rolls it back when the step disconnects. */
export async function inTransaction(database: Database, work: () => Promise<void>): Promise<void> {
  await database.query('BEGIN');
  await work();
  await database.query('COMMIT');
}
