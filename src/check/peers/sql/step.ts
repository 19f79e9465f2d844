import { z } from 'zod';
import { choice, flag } from '../../../base/values.js';
import { defineStep } from '../../plugin.js';
import { explaining } from '../connecting.js';
import { filesIn, readScript } from './files.js';
import { loadFixtures, readFixture } from './fixtures.js';
import { migrate, readMigration } from './migrations.js';
import { openMysql } from './mysql.js';
import { openPostgres } from './postgres.js';

const FIRST_FREE_ID = 10_000;
const DRIVERS = { postgres: openPostgres, mysql: openMysql };

const driver = choice(['postgres', 'mysql']).describe('postgres or mysql.');
const dsn = z.string().describe("A URL, or a connection string as Go's driver takes it.");
const texts = z.array(z.string()).default([]);

export const sql = defineStep({
  name: 'sql',
  description: 'Runs SQL on PostgreSQL or MySQL. Needs the package pg or mysql2.',
  keys: {
    driver,
    dsn,
    commands: texts.describe('Each gives one item of result.queries.'),
    file: z.string().optional().describe('A file of SQL, in place of "commands".'),
  },
  results: ['queries'],
  async run(input, context) {
    const scripts = input.commands.map((sql, index) => ({ file: `Command ${index + 1}`, sql }));
    if (scripts.length === 0 && input.file) scripts.push(await readScript(input.file, context));
    if (scripts.length === 0) throw new Error('Give "commands" or a "file".');
    const database = await DRIVERS[input.driver](input.dsn, context);
    const queries = [];
    for (const { file, sql } of scripts)
      queries.push({ rows: await database.query(sql).catch(explaining(`${file} failed.`)) });
    return { queries };
  },
});

export const dbfixtures = defineStep({
  name: 'dbfixtures',
  description:
    'Makes tables, and replaces their rows with those of YAML files. Needs the package pg or mysql2.',
  keys: {
    database: driver,
    dsn,
    schemas: texts.describe('Files of SQL to run first.'),
    migrations: z.string().optional().describe('A folder of migrations, if there are no schemas.'),
    migrationsTable: z
      .string()
      .default('gorp_migrations')
      .describe('Where they are recorded. By default gorp_migrations.'),
    folder: z.string().optional().describe('It holds a TABLE.yml for each table.'),
    files: texts.describe('Such files, if there is no folder.'),
    skipResetSequences: flag
      .default(false)
      .describe('Leave generated ids as they are, rather than go on from 10000.'),
  },
  async run(input, context) {
    // Every file is read before the database is touched.
    const schemas = await Promise.all(input.schemas.map((file) => readScript(file, context)));
    const pending =
      input.migrations && schemas.length === 0 ? await filesIn(input.migrations, ['.sql'], context) : [];
    const migrations = await Promise.all(
      pending.map((file) => readScript(file, context).then(readMigration)),
    );
    const files = input.folder ? await filesIn(input.folder, ['.yml', '.yaml'], context) : input.files;
    const fixtures = await Promise.all(files.map((file) => readFixture(file, context)));

    const database = await DRIVERS[input.database](input.dsn, context);
    for (const { file, sql } of schemas)
      await database.query(sql).catch(explaining(`The schema ${file} failed.`));
    if (migrations.length > 0) await migrate(database, migrations, input.migrationsTable);
    if (fixtures.length === 0) return {};
    await loadFixtures(database, fixtures);
    if (!input.skipResetSequences) await database.resetSequences(FIRST_FREE_ID);
    return {};
  },
});
