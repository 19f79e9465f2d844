import { existsSync } from 'node:fs';
import ssh2, { type ParsedKey } from 'ssh2';
import { UsageError } from '../../base/errors.js';
import { readText, UnreadableError, withUnixLineEnds } from '../../base/text.js';
import { expandHome } from './files.js';
import type { SshOptions } from './options.js';
import { inTurn } from './turns.js';

const MAX_KEY_BYTES = 64 * 1024;
const PASSPHRASE_TRIES = 3;
const OPENSSH_BODY = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]+)/;
const OPENSSH_MAGIC = 'openssh-key-v1\0';

/** By the file's text, so that jump hosts and new connections do not ask for a passphrase again. */
const unlocked = new Map<string, ParsedKey>();

export interface KeyFile {
  path: string;
  /** Missing only for an encrypted key in an old format, with no .pub file beside it. */
  publicKey?: ParsedKey;
  unlock(): Promise<ParsedKey>;
}

function parsed(data: string | Buffer, passphrase?: string): ParsedKey | undefined {
  const key = ssh2.utils.parseKey(data, passphrase);
  return key instanceof Error ? undefined : key;
}

async function keyTextIn(path: string): Promise<string> {
  try {
    return withUnixLineEnds(await readText(path, MAX_KEY_BYTES));
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    throw new UsageError(`Cannot read the SSH key ${path}. ${error.message}`);
  }
}

/** OpenSSH's format keeps the public half in the clear, after the cipher, the KDF, its options and a count. */
function embeddedPublicKey(text: string): ParsedKey | undefined {
  let rest = Buffer.from(OPENSSH_BODY.exec(text)?.[1] ?? '', 'base64').subarray(OPENSSH_MAGIC.length);
  const fieldEnd = () => (rest.length < 4 ? 0 : 4 + rest.readUInt32BE(0));
  for (let field = 0; field < 3; field++) rest = rest.subarray(fieldEnd());
  rest = rest.subarray(4);
  return parsed(rest.subarray(4, fieldEnd()));
}

async function decrypt(path: string, text: string, { askSecret }: SshOptions): Promise<ParsedKey> {
  const given = process.env.STUBCTL_SSH_PASSPHRASE;
  let key = unlocked.get(text) ?? (given ? parsed(text, given) : undefined);
  let problem = given
    ? `STUBCTL_SSH_PASSPHRASE is not the passphrase of ${path}.`
    : `${path} is encrypted. Add it to the agent with ssh-add, or set STUBCTL_SSH_PASSPHRASE.`;
  for (let tries = 0; !key && tries < PASSPHRASE_TRIES; tries++) {
    const typed = await askSecret?.(`${tries > 0 ? 'Wrong. ' : ''}Passphrase for ${path}:`);
    if (!typed) break;
    key = parsed(text, typed);
    problem = `That is not the passphrase of ${path}.`;
  }
  if (!key) throw new UsageError(problem);
  unlocked.set(text, key);
  return key;
}

export async function readKeyFile(path: string, options: SshOptions): Promise<KeyFile> {
  const text = await keyTextIn(path);
  const key = ssh2.utils.parseKey(text);
  if (!(key instanceof Error)) {
    const unlock = async () => {
      if (key.isPrivateKey()) return key;
      throw new UsageError(
        `${path} is a public key, and no agent holds its private half. Name the private key.`,
      );
    };
    return { path, publicKey: key, unlock };
  }
  if (!key.message.includes('no passphrase given')) {
    throw new UsageError(
      `${path} is not an Ed25519, ECDSA or RSA key in OpenSSH's format. "ssh-keygen -p -f FILE" converts a PEM key.`,
    );
  }
  const beside = existsSync(`${path}.pub`) ? await keyTextIn(`${path}.pub`) : '';
  return {
    path,
    publicKey: embeddedPublicKey(text) ?? parsed(beside),
    unlock: () => inTurn(() => decrypt(path, text, options)),
  };
}

/** A configured key that is unusable is passed over, but one that was asked for is a mistake. */
export async function checkGivenKey(options: SshOptions): Promise<void> {
  if (options.sshKey) await readKeyFile(expandHome(options.sshKey), options);
}
