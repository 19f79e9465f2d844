import { beforeAll, describe, expect, it } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { passes, withSteps } from '../../../check/support.js';
import { dedent } from '../../../support/folder.js';
import { certificates, PASSWORD, startMariadb, startPostgres, WRONG } from './servers.js';

let ports;
let tls;
beforeAll(async () => {
  tls = await certificates();
  const [postgres, mysql] = await Promise.all([startPostgres(tls), startMariadb(tls)]);
  ports = { postgres, mysql };
});

const DIALECTS = {
  postgres: {
    dsn: (password = PASSWORD) =>
      `host=127.0.0.1 port=${ports.postgres} user=app password='${password}' dbname=postgres sslmode=disable`,
    url: () => `postgres://app:${encodeURIComponent(PASSWORD)}@127.0.0.1:${ports.postgres}/postgres`,
    types: { id: 'BIGINT GENERATED ALWAYS AS IDENTITY', json: 'JSONB', bytes: 'BYTEA', time: 'TIMESTAMPTZ' },
    sleep: 'SELECT pg_sleep(60)',
    refused: 'password authentication failed for user "app"',
    time: '2020-12-31T23:59:59Z',
    firstId: 10_001,
  },
  mysql: {
    dsn: (password = PASSWORD) => `app:${password}@(127.0.0.1:${ports.mysql})/shop?multiStatements=true`,
    url: () => `mysql://app:${encodeURIComponent(PASSWORD)}@127.0.0.1:${ports.mysql}/shop`,
    types: { id: 'BIGINT AUTO_INCREMENT', json: 'JSON', bytes: 'BLOB', time: 'DATETIME' },
    sleep: 'SELECT SLEEP(60)',
    refused: "Access denied for user 'app'",
    time: '2020-12-31 23:59:59',
    firstId: 10_000,
  },
};

describe.each(Object.entries(DIALECTS))(
  '%s',
  (driver, { dsn, url, types, sleep, refused, time, firstId }) => {
    const sql = (commands, ...assertions) => ({ type: 'sql', driver, dsn: dsn(), commands, assertions });
    const fixtures = (keys) => ({ type: 'dbfixtures', database: driver, dsn: dsn(), ...keys });
    const row = 'result.queries.queries0.rows.rows0';
    const files = {
      'schema.sql': `
      DROP TABLE IF EXISTS comments; DROP TABLE IF EXISTS posts;
      CREATE TABLE posts (id ${types.id} PRIMARY KEY, title TEXT, price DECIMAL(6, 2), public BOOLEAN,
        meta ${types.json}, thumb ${types.bytes}, created ${types.time});
      CREATE TABLE comments (id INT PRIMARY KEY, post BIGINT, FOREIGN KEY (post) REFERENCES posts (id));`,
      'rows/comments.yml': 'first: { id: 1, post: 1 }',
      'rows/posts.yml': dedent(`
      - id: 1
        title: It's "ünï" \\ ?; --
        price: 12.50
        public: true
        meta: { tags: [a, b] }
        thumb: 0x6869
        created: 2021-01-01T00:59:59+01:00
      - { id: 2, title: RAW=upper('raw'), price: null }`),
    };
    const load = () => fixtures({ schemas: ['schema.sql'], folder: 'rows' });

    it('loads a schema and fixtures in any order of tables, and reads each kind of value back', () =>
      passes(
        withSteps(
          load(),
          sql(
            [
              'SELECT * FROM posts ORDER BY id',
              'SELECT 9007199254740993 AS big',
              'SELECT id FROM posts WHERE public',
            ],
            'result.queries.__Len__ ShouldEqual 3',
            `${row}.title ShouldMatchRegex ^It.s..ünï..\\\\.\\?;.--$`,
            `${row}.price ShouldEqual 12.50`,
            `${row}.meta.tags.tags1 ShouldEqual b`,
            `${row}.thumb ShouldEqual hi`,
            `${row}.created ShouldEqual ${time}`,
            'result.queries.queries0.rows.rows1.title ShouldEqual RAW',
            'result.queries.queries0.rows.rows1.price ShouldBeNil',
            'result.queries.queries1.rows.rows0.big ShouldEndWith 993',
            'result.queries.queries2.rows ShouldHaveLength 1',
          ),
        ),
        { files },
      ));

    it('replaces rows, and moves generated ids on unless told not to', async () => {
      const insert = () => sql(["INSERT INTO posts (title) VALUES ('new')"]);
      const highest = (id) => sql(['SELECT max(id) AS id FROM posts'], `${row}.id ShouldEqual ${id}`);
      const again = fixtures({ files: ['rows/posts.yml'], skipResetSequences: true });
      const steps = [load(), insert(), highest(firstId), again, highest(2), insert(), highest(firstId + 1)];
      await passes(withSteps(...steps), { files });
    });

    it('names the line of a bad row, and leaves the tables as they were', async () => {
      await passes(withSteps(load()), { files });
      const bad = { 'posts.yml': '- id: 7\n- id: 8\n  colour: red\n' };
      expect(await complaint(fixtures({ files: ['posts.yml'] }), { files: bad })).toMatch(
        /^posts.yml:2.* Cannot insert this row into posts\. .*colour/,
      );
      await passes(withSteps(sql(['SELECT max(id) AS id FROM posts'], `${row}.id ShouldEqual 2`)));
    });

    it('applies each migration once, in the order of their numbers', () => {
      const migrations = {
        'up/2_make.sql':
          '-- +migrate Up\nCREATE TABLE counts (n INT);\n-- +migrate Down\nDROP TABLE counts;\n',
        'up/10_fill.sql':
          '-- +migrate Up notransaction\r\nINSERT INTO counts VALUES (1);\r\nINSERT INTO counts VALUES (2);\r\n',
      };
      const migrate = fixtures({ migrations: 'up', migrationsTable: 'versions' });
      const counted = sql(
        ['SELECT sum(n) AS total FROM counts', 'SELECT id FROM versions'],
        `${row}.total ShouldEqual 3`,
        'result.queries.queries1.rows ShouldHaveLength 2',
      );
      return passes(withSteps(migrate, migrate, counted), { files: migrations });
    });

    it('runs a UTF-16 file of several statements, through a URL', () => {
      const script =
        "\ufeffCREATE TEMPORARY TABLE t (n TEXT);\r\nINSERT INTO t VALUES ('é');\r\nSELECT n FROM t;";
      const step = { ...sql(undefined, `${row}.n ShouldEqual é`), dsn: url(), file: 'q.sql' };
      return passes(withSteps(step), { files: { 'q.sql': Buffer.from(script, 'utf16le') } });
    });

    it('fails on a wrong password, bad SQL, a time-out and a false assertion', async () => {
      expect(await complaint({ ...sql(['SELECT 1']), dsn: dsn(WRONG) }, { secrets: [WRONG] })).toContain(
        refused,
      );
      expect(await complaint(sql(['SELECT 1', 'SELECT * FROM nothing']))).toMatch(
        /Command 2 failed\. .*nothing/,
      );
      expect(await complaint({ ...sql([sleep]), timeout: '200ms' })).toContain('Timed out after 200ms.');
      expect(await complaint(sql(['SELECT 1 AS n'], `${row}.n ShouldEqual 2`))).toContain('ShouldEqual 2');
    });
  },
);

it('gives PostgreSQL the settings of a dsn, and never drops TLS that it demands', async () => {
  const step = { type: 'sql', driver: 'postgres', commands: ['SHOW search_path'] };
  const assertions = ['result.queries.queries0.rows.rows0.search_path ShouldEqual shop, public'];
  await passes(
    withSteps({ ...step, dsn: `${DIALECTS.postgres.dsn()} search_path='shop, public'`, assertions }),
  );
  expect(await complaint({ ...step, dsn: `${DIALECTS.postgres.url()}?sslmode=require` })).toContain(
    'does not support SSL',
  );
});

it('tells a PostgreSQL user who may not load fixtures what it takes', async () => {
  const commands = ["CREATE USER plain PASSWORD 'plain'"];
  await passes(withSteps({ type: 'sql', driver: 'postgres', dsn: DIALECTS.postgres.dsn(), commands }));
  const dsn = `${DIALECTS.postgres.dsn('plain')} user=plain`;
  const step = { type: 'dbfixtures', database: 'postgres', dsn, files: ['posts.yml'] };
  expect(await complaint(step, { files: { 'posts.yml': '[]' } })).toContain('Fixtures need a superuser');
});

it('uses TLS with PostgreSQL once it is offered, and checks it as sslmode says', async () => {
  const step = (query, ...commands) => ({
    type: 'sql',
    driver: 'postgres',
    dsn: DIALECTS.postgres.url() + query,
    commands,
  });
  const encrypted = (query) => ({
    ...step(query, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'),
    assertions: ['result.queries.queries0.rows.rows0.ssl ShouldBeTrue'],
  });
  const steps = [
    step('', 'ALTER SYSTEM SET ssl = on', 'SELECT pg_reload_conf()'),
    { ...encrypted(''), retry: 100, delay: '50ms' },
    encrypted('?sslmode=verify-full&sslrootcert=ca.pem'),
  ];
  await passes(withSteps(...steps), { files: { 'ca.pem': tls.ca } });
  expect(await complaint(encrypted('?sslmode=verify-full'))).toContain('certificate');
});

it('uses TLS with MySQL, and checks it unless told not to', async () => {
  const step = (setting) => ({
    type: 'sql',
    driver: 'mysql',
    dsn: `${DIALECTS.mysql.dsn()}&tls=${setting}`,
    commands: ["SHOW STATUS LIKE 'Ssl_version'"],
    assertions: ['result.queries.queries0.rows.rows0.Value ShouldStartWith TLS'],
  });
  await passes(withSteps(step('skip-verify')));
  expect(await complaint(step('true'))).toContain('certificate');
  expect(await complaint(step('custom'))).toContain("The dsn's tls must be");
});
