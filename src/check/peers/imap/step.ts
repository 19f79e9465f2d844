import { z } from 'zod';
import { flag } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { type Context, defineStep, type Result } from '../../plugin.js';
import { errAsResult, NO_ERROR } from '../gather.js';
import { mailServerKeys } from '../smtp.js';
import { COMMANDS, type Command, command, pattern } from './commands.js';
import { type Mail, Mailboxes, serverWords } from './mailboxes.js';

const NO_MAIL = { mailbox: '', uid: 0, from: '', to: '', subject: '', body: '', flags: [] } satisfies Mail;

const older = <Schema extends z.ZodType>(schema: Schema, today: string) =>
  schema.describe(`The older form of ${today}.`);

const olderKeys = {
  imaphost: older(z.string().optional(), 'auth.host, always with TLS'),
  imapport: older(mailServerKeys.port, 'auth.port'),
  imapuser: older(mailServerKeys.user, 'auth.user'),
  imappassword: older(mailServerKeys.password, 'auth.password'),
  mbox: older(z.string().default('INBOX'), 'search.mailbox'),
  searchfrom: older(pattern, 'search.from'),
  searchto: older(pattern, 'search.to'),
  searchsubject: older(pattern, 'search.subject'),
  searchbody: older(pattern, 'search.body'),
  mboxonsuccess: older(z.string().optional(), 'the move command'),
  deleteonsuccess: older(flag.default(false), 'the delete command'),
};

async function runCommand(boxes: Mailboxes, given: Command) {
  const startedMs = performance.now();
  const outcome = await COMMANDS[given.name](boxes, given).catch((error: unknown) => ({
    err: serverWords(error),
  }));
  const timeseconds = Math.round(performance.now() - startedMs) / 1000;
  return { search: NO_MAIL as Mail, mail: NO_MAIL as Mail, err: '', ...outcome, timeseconds };
}

async function runOlder(
  address: string,
  input: Declared<typeof olderKeys>,
  context: Context,
): Promise<Result> {
  const [, host = address, port = input.imapport] = /^([^:]+):(\d+)$/.exec(address) ?? [];
  const server = {
    withtls: true,
    host,
    port: Number(port ?? 993),
    user: input.imapuser,
    password: input.imappassword,
  };
  const { mbox: mailbox, searchfrom: from, searchto: to, searchsubject: subject, searchbody: body } = input;
  const name = input.deleteonsuccess ? 'delete' : input.mboxonsuccess ? 'move' : 'fetch';
  const { search, err } = await runCommand(await Mailboxes.open(server, true, context), {
    name,
    search: { mailbox, from, to, subject, body },
    args: { mailbox: input.mboxonsuccess },
  });
  // Suites of that age assert that `err` does not exist.
  return { subject: search.subject, body: search.body, err: err || undefined };
}

export const imap = defineStep({
  name: 'imap',
  description: 'Reads and changes mail over IMAP. Needs the packages imapflow and postal-mime.',
  keys: {
    auth: z.object(mailServerKeys).optional().describe('The server: host, port, user, password, withtls.'),
    commands: z
      .array(command)
      .default([])
      .describe('Each has a name (append, create, clear, delete, fetch, flag, move), and search or args.'),
    ...olderKeys,
  },
  results: ['commands', 'subject', 'body'],
  assertions: NO_ERROR,
  async run({ auth, commands, ...input }, context) {
    if (input.imaphost) {
      if (!(input.searchfrom || input.searchto || input.searchsubject || input.searchbody))
        throw new Error('Give "searchfrom", "searchto", "searchsubject" or "searchbody".');
      return errAsResult(runOlder(input.imaphost, input, context));
    }
    if (!auth || commands.length === 0) throw new Error('Give "auth" and "commands".');
    const boxes = await Mailboxes.open(auth, false, context);
    const results = [];
    for (const given of commands) results.push(await runCommand(boxes, given));
    return { commands: results, err: results.find(({ err }) => err)?.err ?? '' };
  },
});
