import type { ConnectionOptions } from 'node:tls';
import type * as Pg from 'pg';
import { messageOf } from '../../../base/errors.js';
import { jsonIn } from '../../json.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { pemOf } from '../../steps/files.js';
import { CONNECT_MS, cannotConnect, explaining, reportedElsewhere } from '../connecting.js';
import type { Database, Row } from './database.js';
import { postgresSettings, type Settings } from './dsn.js';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const DRIVER_SETTINGS =
  /^(?:host|port|user|password|dbname|options|connect_timeout|ssl\w+|binary_parameters|fallback_application_name)$/;

const SEQUENCES = `
  SELECT s.seqrelid::regclass::text AS name, s.seqmax AS highest,
    d.refobjid::regclass::text AS owner, quote_ident(a.attname) AS "column"
  FROM pg_sequence s
  LEFT JOIN pg_depend d ON d.objid = s.seqrelid AND d.classid = 'pg_class'::regclass AND d.deptype IN ('a', 'i')
  LEFT JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
  WHERE s.seqincrement > 0 AND s.seqmin <= `;

function inRfc3339(text: string): string {
  const [, day, time, hours = '+00', minutes = ':00'] =
    /^(\S+) ([\d:.]+)([+-]\d\d)?(:\d\d)?$/.exec(text) ?? [];
  return day ? `${day}T${time}${hours}${minutes}`.replace('+00:00', 'Z') : text;
}

/** Numbers keep their digits, and times do not pass through this machine's zone. The rest stays text. */
function readerOf(type: number, { builtins }: typeof Pg.types): (text: string) => unknown {
  const is = (...names: (keyof typeof builtins)[]) => names.some((name) => builtins[name] === type);
  if (is('BOOL')) return (text) => text === 't';
  if (is('BYTEA')) return (text) => Buffer.from(text.slice(2), 'hex');
  if (is('INT2', 'INT4', 'INT8', 'FLOAT4', 'FLOAT8', 'NUMERIC', 'JSON', 'JSONB'))
    return (text) => jsonIn(text) ?? text;
  return is('TIMESTAMP', 'TIMESTAMPTZ') ? inRfc3339 : (text) => text;
}

async function tlsOf(mode: string, settings: Settings, context: Context): Promise<ConnectionOptions | false> {
  if (!SSL_MODES.includes(mode)) throw new Error(`The dsn's sslmode must be one of ${SSL_MODES.join(', ')}.`);
  if (mode === 'disable') return false;
  const files = [settings.sslrootcert, settings.sslcert, settings.sslkey];
  const [ca, cert, key] = await Promise.all(files.map((file) => pemOf(file, context)));
  const anyName = mode !== 'verify-full' && { checkServerIdentity: () => undefined };
  return { ca, cert, key, rejectUnauthorized: mode.startsWith('verify') || ca !== undefined, ...anyName };
}

/** What the driver does not know, such as `search_path`, is a setting of the session. */
function sessionOptions(settings: Settings): string {
  const others = Object.entries(settings).filter(([key]) => !DRIVER_SETTINGS.test(key));
  const options = others.map(([key, value = '']) => `-c ${key}=${value.replace(/[\\\s]/g, '\\$&')}`);
  return [settings.options ?? '', ...options].join(' ').trim();
}

async function connect(settings: Settings, context: Context): Promise<Pg.Client> {
  const { host, port, user, password, dbname, sslmode = process.env.PGSSLMODE ?? 'prefer' } = settings;
  const tls = await tlsOf(sslmode, settings, context);
  const { Client, types } = await loadPeer<typeof Pg>('pg', context);
  const open = async (ssl: ConnectionOptions | false): Promise<Pg.Client> => {
    const client = new Client({
      host,
      port: Number(port) || undefined,
      user,
      password,
      database: dbname,
      ssl,
      options: sessionOptions(settings),
      connectionTimeoutMillis: Number(settings.connect_timeout) * 1000 || CONNECT_MS,
      types: { getTypeParser: (type: number) => readerOf(type, types) },
    });
    client.on('error', reportedElsewhere);
    context.defer(() => (context.signal.aborted ? client.connection.stream.destroy() : client.end()));
    try {
      await client.connect();
      return client;
    } catch (error) {
      const isOptional = ['allow', 'prefer'].includes(sslmode);
      if (ssl && isOptional && messageOf(error).includes('does not support SSL')) return open(false);
      return cannotConnect('PostgreSQL', `${client.host}:${client.port}`)(error);
    }
  };
  return open(tls);
}

export async function openPostgres(dsn: string, context: Context): Promise<Database> {
  const client = await connect(postgresSettings(dsn), context);
  async function query(sql: string): Promise<Row[]> {
    const results = [await client.query(sql)].flat();
    return results.find(({ fields }) => fields.length > 0)?.rows ?? [];
  }
  return {
    query,
    name: (identifier) => identifier.split('.').map(client.escapeIdentifier).join('.'),
    literal(value) {
      if (value === null) return 'NULL';
      return client.escapeLiteral(Buffer.isBuffer(value) ? `\\x${value.toString('hex')}` : String(value));
    },
    insert: (table, columns, values) =>
      `INSERT INTO ${table} (${columns.join(', ')}) OVERRIDING SYSTEM VALUE VALUES (${values.join(', ')})`,
    suspendForeignKeys: () =>
      query('SET LOCAL session_replication_role = replica').catch(
        explaining('Fixtures need a superuser, or "GRANT SET ON PARAMETER session_replication_role".'),
      ),
    async resetSequences(floor) {
      for (const { name, highest, owner, column } of await query(SEQUENCES + floor)) {
        const used = column ? `(SELECT max(${column})::bigint FROM ${owner})` : 'NULL';
        if (Number(highest) > floor)
          await query(`SELECT setval(${client.escapeLiteral(String(name))}, greatest(${floor}, ${used}))`);
      }
    },
  };
}
