import { connect } from 'node:net';
import type * as Mysql from 'mysql2/promise';
import { jsonIn } from '../../json.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { CONNECT_MS, cannotConnect, reportedElsewhere } from '../connecting.js';
import type { Database, Row } from './database.js';
import { mysqlSettings } from './dsn.js';

const RFC_3339 = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;

const TLS = new Map([
  ['true', { rejectUnauthorized: true, verifyIdentity: true }],
  ['skip-verify', { rejectUnauthorized: false }],
  ['false', undefined],
]);

const COUNTED_TABLES = `
  SELECT table_name AS name FROM information_schema.columns
  WHERE table_schema = DATABASE() AND extra LIKE '%auto_increment%'`;

/** Large and decimal numbers keep their digits. */
const typeCast: Mysql.TypeCast = (field, next) => {
  if (!['LONGLONG', 'NEWDECIMAL', 'JSON'].includes(field.type)) return next();
  const text = field.string('utf8');
  return text === null ? null : (jsonIn(text) ?? text);
};

export async function openMysql(dsn: string, context: Context): Promise<Database> {
  const { host: given, port, socket: path, user, password, dbname, tls = 'false' } = mysqlSettings(dsn);
  if (!TLS.has(tls)) throw new Error("The dsn's tls must be true, skip-verify or false.");
  const { createConnection } = await loadPeer<typeof Mysql>('mysql2/promise', context);
  const address = { host: given || '127.0.0.1', port: Number(port ?? 3306) };
  // With a socket of our own, a handshake or a query that hangs can be ended.
  const stream = connect(path ? { path } : { ...address, noDelay: true });
  context.defer(() => stream.destroy());
  const connection = await createConnection({
    ...address,
    stream,
    user,
    password,
    database: dbname,
    typeCast,
    ssl: TLS.get(tls),
    connectTimeout: CONNECT_MS,
    multipleStatements: true,
    dateStrings: true,
    timezone: 'Z',
    // The server may not ask for files from this machine.
    flags: ['-LOCAL_FILES'],
  }).catch(cannotConnect('MySQL', path ?? `${address.host}:${address.port}`));
  connection.on('error', reportedElsewhere);
  context.defer(() => context.signal.aborted || stream.destroyed || connection.end());

  async function query(sql: string): Promise<Row[]> {
    const [rows, fields]: [unknown, unknown[] | undefined] = await connection.query(sql);
    // Several statements give a list of results, with a list of fields or none for each.
    const isSeveral = fields?.some((field) => field === undefined || Array.isArray(field));
    return (isSeveral ? (rows as unknown[]) : [rows]).find(Array.isArray) ?? [];
  }
  return {
    query,
    name: (identifier) => connection.escapeId(identifier),
    // MySQL refuses a time with its zone.
    literal: (value) =>
      connection.escape(typeof value === 'string' && RFC_3339.test(value) ? new Date(value) : value),
    insert: (table, columns, values) =>
      `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${values.join(', ')})`,
    suspendForeignKeys: () => query('SET FOREIGN_KEY_CHECKS = 0'),
    async resetSequences(floor) {
      for (const { name } of await query(COUNTED_TABLES))
        await query(`ALTER TABLE ${connection.escapeId(String(name))} AUTO_INCREMENT = ${floor}`);
    },
  };
}
