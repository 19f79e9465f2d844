import type * as Imap from 'imapflow';
import type * as Mime from 'postal-mime';
import { messageOf } from '../../../base/errors.js';
import { compileRegex } from '../../../behaviour/query/regex.js';
import type { Declared } from '../../../manifest/syntax.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { CONNECT_MS, cannotConnect, reportedElsewhere } from '../connecting.js';
import type { mailServerKeys } from '../smtp.js';

export interface Mail {
  mailbox: string;
  uid: number;
  from: string;
  to: string;
  subject: string;
  body: string;
  flags: string[];
}

type Search = Partial<Omit<Mail, 'flags'>> & { mailbox: string };

export const BY_UID = { uid: true };

const matches = (pattern: string | undefined, text: string) =>
  !pattern || compileRegex(pattern).matcher(text).find();

const inOneLine = (text: string) => text.replace(/[\r\n\t]/g, '');

/** The client's own message is only "Command failed". */
export function serverWords(error: unknown): string {
  return error instanceof Error && 'responseText' in error ? String(error.responseText) : messageOf(error);
}

/** One user's mail on a server. */
export class Mailboxes {
  private constructor(
    readonly client: Imap.ImapFlow,
    private readonly mime: typeof Mime,
  ) {}

  static async open(
    server: Declared<typeof mailServerKeys>,
    verifies: boolean,
    context: Context,
  ): Promise<Mailboxes> {
    const { ImapFlow } = await loadPeer<typeof Imap>('imapflow', context);
    const mime = await loadPeer<typeof Mime>('postal-mime', context);
    const { withtls, host, port = withtls ? 993 : 143, user, password } = server;
    const client = new ImapFlow({
      host,
      port,
      secure: withtls,
      tls: { rejectUnauthorized: verifies },
      auth: { user, pass: password },
      logger: false,
      disableAutoIdle: true,
      connectionTimeout: CONNECT_MS,
      greetingTimeout: CONNECT_MS,
    });
    client.on('error', reportedElsewhere);
    context.defer(() => client.close());
    await client
      .connect()
      .catch((error: unknown) => cannotConnect('IMAP', `${host}:${port}`)(serverWords(error)));
    return new Mailboxes(client, mime);
  }

  /** Opens it afresh, and gives the number of its mails. */
  async select(mailbox: string): Promise<number> {
    return (await this.client.mailboxOpen(mailbox)).exists;
  }

  /** The oldest mail that matches. Its mailbox stays selected. As with any reader, it is then `\Seen`. */
  async find(search: Search): Promise<Mail> {
    const count = await this.select(search.mailbox);
    const range = String(search.uid || '1:*');
    const heads = count > 0 ? await this.client.fetchAll(range, { headers: true }, BY_UID) : [];
    for (const { uid, headers = '' } of heads) {
      const { from, to, subject } = await this.parse(headers);
      if (!matches(search.from, from) || !matches(search.to, to) || !matches(search.subject, subject))
        continue;
      const mail = await this.read(search.mailbox, uid);
      // Venom drops line breaks from a body that is searched, so that a pattern can span lines.
      const body = search.body ? inOneLine(mail.body) : mail.body;
      if (!matches(inOneLine(search.body ?? ''), body)) continue;
      await this.client.messageFlagsAdd([uid], ['\\Seen'], BY_UID);
      return { ...mail, body, flags: [...new Set([...mail.flags, '\\Seen'])].sort() };
    }
    throw new Error(`Mail not found in ${search.mailbox}, which holds ${count}.`);
  }

  private async read(mailbox: string, uid: number): Promise<Mail> {
    const fetched = await this.client.fetchOne(String(uid), { source: true, flags: true }, BY_UID);
    if (!fetched) throw new Error(`Mail ${uid} went from ${mailbox} while it was being read.`);
    const flags = [...(fetched.flags ?? [])].filter((flag) => flag !== '\\Recent');
    return { mailbox, uid, ...(await this.parse(fetched.source ?? '')), flags };
  }

  private async parse(source: Buffer | string) {
    const { headers, text, html } = await this.mime.default.parse(source);
    const header = (name: string) =>
      this.mime.decodeWords(headers.find(({ key }) => key === name)?.value ?? '');
    return {
      from: header('from'),
      to: header('to'),
      subject: header('subject'),
      body: (text ?? html ?? '').trimEnd(),
    };
  }
}
