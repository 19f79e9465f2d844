import { beforeAll, expect, it } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { passes, withSteps } from '../../../check/support.js';
import { stubctl } from '../../../support/cli.js';
import { folderWith } from '../../../support/folder.js';
import { PASSWORD, startMail, WRONG } from './servers.js';

let ports;
beforeAll(async () => {
  ports = await startMail();
});

const host = '127.0.0.1';
const login = { user: 'app', password: PASSWORD };
const smtp = (keys) => ({
  type: 'smtp',
  host,
  port: ports.smtp,
  from: 'shop@example.org',
  to: 'ada@example.org',
  ...keys,
});
const auth = (keys) => ({ host, port: ports.imap, ...login, ...keys });
const imap = (commands, ...assertions) => ({
  type: 'imap',
  auth: auth(),
  commands,
  assertions: ['result.err ShouldBeEmpty', ...assertions.map((assertion) => `result.commands.${assertion}`)],
});
const absent = (search) => ({
  ...imap([{ name: 'fetch', search }]),
  assertions: ['result.commands.commands0.err ShouldStartWith Mail not found'],
});

it('sends a mail over SMTP that IMAP then finds, plain and over TLS', () => {
  const to = 'ada@example.org,bob@example.org';
  const body = 'Grüße,\n.\nyour code is 1234.';
  const secure = { withtls: true, ...login };
  return passes(
    withSteps(
      smtp({ to, subject: 'Bestätigung', body }),
      smtp({ ...secure, port: ports.smtps, subject: 'Secret', body }),
      imap(
        [
          {
            name: 'fetch',
            search: { mailbox: 'INBOX', subject: '^Bestätigung$', body: 'Grüße.*code is \\d+' },
          },
        ],
        'commands0.search.from ShouldEqual shop@example.org',
        'commands0.search.to ShouldContainSubstring bob@example.org',
        'commands0.mail.body ShouldEqual Grüße,.your code is 1234.',
      ),
      {
        ...imap(
          [{ name: 'fetch', search: { subject: 'Secret' } }],
          'commands0.mail.body ShouldMatchRegex ^Grüße,\\n\\.\\nyour',
        ),
        auth: auth({ ...secure, port: ports.imaps }),
      },
    ),
  );
});

it('creates, appends, moves, flags and deletes', () => {
  const mail = { mailbox: 'Work', from: 'ada@example.org', to: 'bob@example.org', body: 'A test' };
  const plan = (mailbox) => ({ mailbox, subject: '^\\[Plan\\]' });
  return passes(
    withSteps(
      imap(
        [
          { name: 'create', args: { mailbox: 'Work' } },
          { name: 'create', args: { mailbox: 'Work' } },
          { name: 'append', args: { ...mail, subject: 'Other' } },
          { name: 'append', args: { ...mail, subject: '[Plan]', flags: ['Flag2', 'Flag1'] } },
        ],
        'commands3.mail.subject ShouldEqual [Plan]',
        'commands3.mail.body ShouldEqual A test',
        'commands3.mail.flags.flags0 ShouldEqual Flag1',
        'commands3.mail.flags.flags2 ShouldEqual \\Seen',
      ),
      imap(
        [
          { name: 'move', search: plan('Work'), args: { mailbox: 'INBOX' } },
          { name: 'flag', search: plan('INBOX'), args: { add: ['\\Flagged'], remove: ['Flag1'] } },
          { name: 'flag', search: plan('INBOX'), args: { set: ['Done'], add: ['Ignored'] } },
          { name: 'delete', search: plan('INBOX') },
          { name: 'fetch', search: { mailbox: 'Work', uid: 1 } },
        ],
        'commands0.mail.mailbox ShouldEqual INBOX',
        'commands1.mail.flags ShouldJSONEqual ["Flag2","\\\\Flagged","\\\\Seen"]',
        'commands2.mail.flags ShouldJSONEqual ["Done","\\\\Seen"]',
        'commands3.search.from ShouldEqual ada@example.org',
        'commands4.search.subject ShouldEqual Other',
      ),
      absent(plan('Work')),
      absent(plan('INBOX')),
    ),
  );
});

it('clears the mailboxes that it is given, or all', () => {
  const fill = (mailbox) => [
    { name: 'create', args: { mailbox } },
    { name: 'append', args: { mailbox, from: 'a@example.org' } },
  ];
  const clear = (...mailboxes) => ({ name: 'clear', args: { mailboxes } });
  return passes(
    withSteps(
      imap([...fill('A'), ...fill('Deep.B'), clear('A'), { name: 'fetch', search: { mailbox: 'Deep.B' } }]),
      absent({ mailbox: 'A' }),
      imap([clear('*')]),
      absent({ mailbox: 'Deep.B' }),
    ),
  );
});

it('takes the older keys, which check the certificate', async () => {
  const older = {
    type: 'imap',
    imaphost: host,
    imapport: ports.imaps,
    imapuser: 'app',
    imappassword: PASSWORD,
    searchsubject: 'Old',
  };
  expect(await complaint(older, { secrets: [PASSWORD] })).toContain('certificate');
  const assertions = [
    'result.err ShouldNotExist',
    'result.subject ShouldEqual Old style',
    'result.body ShouldEqual Hello',
  ];
  const suite = withSteps(
    smtp({ subject: 'Old style', body: 'Hello' }),
    { ...older, deleteonsuccess: true, assertions },
    absent({ subject: 'Old' }),
  );
  const cwd = folderWith({ 'suite.yml': JSON.stringify(suite) });
  expect(
    await stubctl(['check', 'suite.yml'], { cwd, env: { NODE_EXTRA_CA_CERTS: ports.caFile } }),
  ).toMatchObject({ code: 0 });
});

it('fails on a wrong password, a refused recipient, and a mailbox that is not there', async () => {
  const secrets = [WRONG];
  expect(
    await complaint(smtp({ withtls: true, port: ports.smtps, user: 'app', password: WRONG }), { secrets }),
  ).toContain('Invalid login: 535');
  expect(await complaint(smtp({ to: 'ada@example.org, unknown@example.org' }))).toContain(
    'The server refused the mail for unknown@example.org.',
  );
  const fetch = { type: 'imap', auth: auth(), commands: [{ name: 'fetch', search: { mailbox: 'Nowhere' } }] };
  expect(await complaint(fetch)).toContain("Mailbox doesn't exist: Nowhere");
  expect(await complaint({ ...fetch, auth: auth({ password: WRONG }) }, { secrets })).toMatch(
    /Cannot connect to IMAP at .* Authentication failed/,
  );
});
