import { z } from 'zod';
import { messageOf } from '../../../base/errors.js';
import { choice, wholeNumber } from '../../../base/values.js';
import { compileRegex } from '../../../behaviour/query/regex.js';
import { BY_UID, type Mail, type Mailboxes } from './mailboxes.js';

export const pattern = z
  .string()
  .superRefine((written, context) => {
    try {
      compileRegex(written);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
    }
  })
  .optional();

const header = z
  .string()
  .regex(/^[^\r\n]*$/, 'Expected one line.')
  .optional();
const names = z.array(z.string()).optional();

const search = z.object({
  mailbox: z.string().default('INBOX'),
  uid: wholeNumber(0).optional(),
  from: pattern,
  to: pattern,
  subject: pattern,
  body: pattern,
});

const args = z.object({
  mailbox: z.string().optional(),
  mailboxes: names,
  from: header,
  to: header,
  subject: header,
  body: z.string().optional(),
  flags: names,
  add: names,
  remove: names,
  set: names,
});

const name = choice(['append', 'create', 'clear', 'delete', 'fetch', 'flag', 'move']);

/** Each command needs one of these under `args`. */
const NEEDS: Partial<Record<z.output<typeof name>, (keyof z.output<typeof args>)[]>> = {
  append: ['mailbox'],
  create: ['mailbox'],
  clear: ['mailboxes'],
  flag: ['add', 'remove', 'set'],
  move: ['mailbox'],
};

export const command = z
  .object({ name, search: search.optional(), args: args.default({}) })
  .superRefine((given, context) => {
    const complain = (what: string) =>
      context.addIssue({ code: 'custom', message: `"${given.name}" needs ${what}.` });
    const needed = NEEDS[given.name];
    if (needed?.every((key) => given.args[key] === undefined))
      complain(needed.map((key) => `args.${key}`).join(' or '));
    if (!given.search && ['delete', 'fetch', 'flag', 'move'].includes(given.name)) complain('"search"');
  })
  .transform((given) => ({ ...given, search: given.search ?? { mailbox: 'INBOX' } }));

export type Command = z.output<typeof command>;

/** The mail before the command, and after it. */
type Outcome = { search?: Mail; mail?: Mail };

/** The client answers a refusal with `false`. */
function accepted<T>(answer: T | false, what: string): T {
  if (answer === false) throw new Error(`The server refused to ${what}.`);
  return answer;
}

/** A server that does not tell the new mail's uid has put it last. */
async function arrived(boxes: Mailboxes, mailbox: string, told: number | undefined): Promise<Mail> {
  const uid = told ?? (await boxes.client.mailboxOpen(mailbox)).uidNext - 1;
  return boxes.find({ mailbox, uid });
}

export const COMMANDS: Record<Command['name'], (boxes: Mailboxes, command: Command) => Promise<Outcome>> = {
  async append(boxes, { args: { mailbox = '', from = '', to = '', subject = '', body = '', flags } }) {
    const head = [
      `From: ${from}`,
      `To: ${to}`,
      `Subject: ${subject}`,
      'Content-Type: text/plain; charset=utf-8',
    ];
    const source = [...head, '', ...body.split(/\r?\n/), ''].join('\r\n');
    const { uid } = accepted(await boxes.client.append(mailbox, source, flags), `append to ${mailbox}`);
    return { mail: await arrived(boxes, mailbox, uid) };
  },

  async create({ client }, { args: { mailbox = '' } }) {
    await client.mailboxCreate(mailbox);
    return {};
  },

  async clear(boxes, { args: { mailboxes = [] } }) {
    const listed = mailboxes.includes('*') ? await boxes.client.list() : undefined;
    const all = listed?.filter(({ flags }) => !flags.has('\\Noselect')).map(({ path }) => path);
    for (const mailbox of all ?? mailboxes) {
      if ((await boxes.select(mailbox)) > 0)
        accepted(await boxes.client.messageDelete('1:*'), `clear ${mailbox}`);
    }
    return {};
  },

  async delete(boxes, { search }) {
    const found = await boxes.find(search);
    accepted(await boxes.client.messageDelete([found.uid], BY_UID), 'delete the mail');
    return { search: found };
  },

  async fetch(boxes, { search }) {
    const found = await boxes.find(search);
    return { search: found, mail: found };
  },

  async flag(boxes, { search, args: { add, remove, set } }) {
    const found = await boxes.find(search);
    const { client } = boxes;
    if (set) accepted(await client.messageFlagsSet([found.uid], set, BY_UID), 'set the flags');
    if (!set && add?.length)
      accepted(await client.messageFlagsAdd([found.uid], add, BY_UID), 'add the flags');
    if (!set && remove?.length)
      accepted(await client.messageFlagsRemove([found.uid], remove, BY_UID), 'remove the flags');
    return { search: found, mail: await boxes.find({ ...search, uid: found.uid }) };
  },

  async move(boxes, { search, args: { mailbox = '' } }) {
    const found = await boxes.find(search);
    const { uidMap } = accepted(
      await boxes.client.messageMove([found.uid], mailbox, BY_UID),
      `move the mail to ${mailbox}`,
    );
    return { search: found, mail: await arrived(boxes, mailbox, uidMap?.get(found.uid)) };
  },
};
