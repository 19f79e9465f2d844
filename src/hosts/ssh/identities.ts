import { existsSync } from 'node:fs';
import ssh2, { type BaseAgent, type ParsedKey } from 'ssh2';
import { messageOf } from '../../base/errors.js';
import { type KeyFile, readKeyFile } from './key-file.js';
import type { SshOptions } from './options.js';
import type { Hop } from './route.js';

const AGENT_TIMEOUT_MS = 5000;

type Hash = 'sha1' | 'sha256' | 'sha512';

/** A key to log in with. `sign` is called only once the server says that it would take the key. */
export interface Identity {
  name: string;
  publicKey: ParsedKey;
  sign(data: Buffer, hash?: Hash): Promise<Buffer>;
}

function listKeys(agent: BaseAgent): Promise<ParsedKey[]> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('It does not answer')), AGENT_TIMEOUT_MS);
    agent.getIdentities((error, keys = []) => {
      clearTimeout(timer);
      if (error) reject(error);
      else resolve(keys as ParsedKey[]);
    });
  });
}

async function agentIdentities(socket: string): Promise<Identity[]> {
  const agent = ssh2.createAgent(socket);
  const keys = await listKeys(agent).catch((error) => {
    throw new Error(`The SSH agent at ${socket} gave no keys: ${messageOf(error)}.`);
  });
  return keys.map((publicKey) => ({
    name: `the agent's key ${publicKey.comment || publicKey.type}`,
    publicKey,
    sign: (data, hash) =>
      new Promise((resolve, reject) => {
        agent.sign(publicKey, data, { hash: hash === 'sha1' ? undefined : hash }, (error, signature) =>
          signature ? resolve(signature) : reject(error),
        );
      }),
  }));
}

async function fileIdentity({ path, publicKey, unlock }: KeyFile): Promise<Identity> {
  const key = publicKey ?? (await unlock());
  return {
    name: path,
    publicKey: key,
    sign: async (data, hash) => (key.isPrivateKey() ? key : await unlock()).sign(data, hash),
  };
}

/**
 * In OpenSSH's order: configured keys that the agent holds, its other keys, then the files. A key that cannot be
 * had goes to `passOver`, since the next may do.
 */
export async function* identitiesFor(
  { keyFiles, keyFilesOnly, agent }: Hop['login'],
  options: SshOptions,
  passOver: (error: unknown) => void,
): AsyncGenerator<Identity> {
  const orNone = <T>(getting: Promise<T>) => getting.catch((error): undefined => void passOver(error));
  const read = await Promise.all(
    keyFiles.filter(existsSync).map((path) => orNone(readKeyFile(path, options))),
  );
  const files = read.filter((file) => file !== undefined);
  const held = (agent ? await orNone(agentIdentities(agent)) : undefined) ?? [];
  const same = (file: KeyFile, { publicKey }: Identity) =>
    file.publicKey?.getPublicSSH().equals(publicKey.getPublicSSH());

  const configured = held.filter((identity) => files.some((file) => same(file, identity)));
  yield* configured;
  if (!keyFilesOnly) yield* held.filter((identity) => !configured.includes(identity));
  for (const file of files) {
    if (held.some((identity) => same(file, identity))) continue;
    const identity = await orNone(fileIdentity(file));
    if (identity) yield identity;
  }
}

/** ssh2 offers a key before it needs a signature only through an agent, so each identity poses as one. */
export class SingleKeyAgent extends ssh2.BaseAgent<ParsedKey> {
  constructor(private readonly identity: Omit<Identity, 'name'>) {
    super();
  }

  getIdentities(done: ssh2.IdentityCallback<ParsedKey>): void {
    done(null, [this.identity.publicKey]);
  }

  sign(
    _key: ParsedKey,
    data: Buffer,
    options: ssh2.SigningRequestOptions | ssh2.SignCallback,
    done?: ssh2.SignCallback,
  ): void {
    const hash = typeof options === 'function' ? undefined : options.hash;
    this.identity.sign(data, hash).then((signature) => done?.(null, signature), done);
  }
}
