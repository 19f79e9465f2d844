import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mysqlSettings, postgresSettings } from '../../../src/check/peers/sql/dsn.js';
import { readMigration } from '../../../src/check/peers/sql/migrations.js';

const word = fc.stringMatching(/^[a-z]\w{0,8}$/);
const secret = fc.string({ minLength: 1, unit: 'grapheme' });
const awkward = fc.oneof(secret, fc.stringMatching(/^[a@:/?'\\ =()]{1,8}$/));

describe('a dsn', () => {
  it("gives back any password from each of PostgreSQL's forms", () => {
    fc.assert(
      fc.property(word, awkward, (user, password) => {
        const forms = [
          `user = ${user}  password='${password.replace(/['\\]/g, '\\$&')}' port=5`,
          `user=${user} password=${password.replace(/['\\\s]/g, '\\$&')} port=5`,
          `postgres://${user}:${encodeURIComponent(password)}@db:5`,
        ];
        for (const dsn of forms) expect(postgresSettings(dsn)).toMatchObject({ user, password, port: '5' });
      }),
    );
  });

  it("gives back any password from Go's form for MySQL", () => {
    fc.assert(
      fc.property(word, awkward, word, (user, password, dbname) => {
        const settings = mysqlSettings(`${user}:${password}@tcp([::1]:3307)/${dbname}?tls=true`);
        expect(settings).toEqual({ user, password, dbname, host: '::1', port: '3307', tls: 'true' });
      }),
    );
  });

  it('may name a socket, or no address', () => {
    expect(mysqlSettings('app@unix(/run/my.sock)/shop')).toMatchObject({
      socket: '/run/my.sock',
      dbname: 'shop',
    });
    expect(mysqlSettings('/shop')).toMatchObject({ host: '', user: '', dbname: 'shop' });
  });

  it.each([postgresSettings, mysqlSettings])(
    'is read or refused in fixed words, whatever it holds',
    (read) => {
      const prefix = fc.constantFrom('', 'postgres://', 'mysql://');
      fc.assert(
        fc.property(prefix, fc.oneof(fc.string(), awkward), (start, rest) => {
          try {
            read(start + rest);
          } catch (error) {
            expect(error.message).toMatch(/^Expected a dsn such as [^.]+\.$/);
          }
        }),
      );
    },
  );
});

it('finds the statements that a migration applies, with any line ends', () => {
  const plain = word.map((name) => ({
    sql: `CREATE TABLE ${name} (\n  n INT -- a count;\n);`,
    isGrouped: false,
  }));
  const grouped = word.map((name) => ({
    sql: `DO $$ BEGIN\n  PERFORM ${name}();\nEND $$;`,
    isGrouped: true,
  }));
  fc.assert(
    fc.property(
      fc.array(fc.oneof(plain, grouped)),
      fc.constantFrom('\n', '\r\n'),
      fc.boolean(),
      (parts, end, transactional) => {
        const written = parts.map(({ sql, isGrouped }) =>
          isGrouped ? `-- +migrate StatementBegin\n${sql}\n-- +migrate StatementEnd` : sql,
        );
        const lines = [
          `-- +migrate Up${transactional ? '' : ' notransaction'}`,
          ...written,
          '-- +migrate Down',
          'DROP TABLE a;',
        ];
        const migration = readMigration({ file: '1.sql', sql: lines.join('\n\n').replaceAll('\n', end) });
        expect(migration).toEqual({ file: '1.sql', transactional, statements: parts.map(({ sql }) => sql) });
      },
    ),
  );
});
