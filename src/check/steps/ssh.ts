import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Client } from 'ssh2';
import { z } from 'zod';
import { messageOf } from '../../base/errors.js';
import { silent } from '../../base/progress.js';
import { shellQuote } from '../../base/quote.js';
import { hostKeyCheck } from '../../hosts/ssh/host-key.js';
import { keyText } from '../../hosts/ssh/known-hosts.js';
import type { Hop } from '../../hosts/ssh/route.js';
import type { Declared } from '../../manifest/syntax.js';
import { type Context, defineStep } from '../plugin.js';
import { pemOf } from './files.js';
import { COMMAND_RESULTS, commandResult, readAll } from './received.js';

/** What OpenSSH exits with when it has no status of the command's. */
const NO_EXIT_STATUS = 255;
const VARIABLE = /\$\{?(\w+)\}?/g;

const keys = {
  host: z.string().describe('HOST, HOST:PORT or an alias from the SSH config.'),
  command: z.string().describe('What to run there.'),
  user: z.string().optional().describe('By default your own name.'),
  password: z.string().optional().describe('To log in with, where there is no privatekey.'),
  privatekey: z
    .string()
    .optional()
    .describe("Its file. By default the agent's keys and the first in ~/.ssh."),
  sudo: z.string().optional().describe('The user to run it as.'),
  sudopassword: z.string().optional().describe('By default the password.'),
  knownhosts: z.string().optional().describe("A known_hosts file that must hold the host's key."),
  hostkey: z.string().optional().describe('The one key that the host may show, as TYPE BASE64.'),
};

type Input = Declared<typeof keys>;

const pathOf = (written: string, { folder }: Context) =>
  resolve(
    folder,
    written.replace(/^~(?=\/)/, homedir()).replace(VARIABLE, (_, name) => process.env[name] ?? ''),
  );

async function hopOf({ host, knownhosts, hostkey }: Input, context: Context): Promise<Hop> {
  const { routeTo } = await import('../../hosts/ssh/route.js');
  const pinnedHostKey = hostkey?.split(/\s+/).slice(0, 2).join(' ');
  const knownHosts = knownhosts && pathOf(knownhosts, context);
  const { jumps, target } = await routeTo(host, { knownHosts, pinnedHostKey, progress: silent });
  if (jumps.length > 0)
    throw new Error(`The ssh step cannot use the ProxyJump of ${host}. Use a ProxyCommand.`);
  // Venom's suites reach test hosts that nobody has recorded. A key that differs from a recorded one is still refused.
  return {
    ...target,
    trust: { ...target.trust, unknown: knownHosts ? 'refuse' : 'accept', recordIn: undefined },
  };
}

async function logIn(input: Input, context: Context): Promise<Client> {
  const [{ default: ssh2 }, { dial }] = await Promise.all([
    import('ssh2'),
    import('../../hosts/ssh/transport.js'),
  ]);
  const hop = await hopOf(input, context);
  const { algorithms, verify } = await hostKeyCheck(hop, silent);
  const keyFile = input.privatekey ? pathOf(input.privatekey, context) : hop.login.keyFiles.find(existsSync);
  const password = input.privatekey ? undefined : input.password;
  const key = password ? undefined : await pemOf(keyFile, context);
  // A default key with a passphrase is the agent's to use.
  const privateKey =
    key && (input.privatekey || !(ssh2.utils.parseKey(key) instanceof Error)) ? key : undefined;
  const client = new ssh2.Client();
  const sock = await dial(hop);
  context.defer(() => sock.destroy());
  return new Promise((ready, reject) => {
    client.on('ready', () => ready(client));
    const fail = (reason: string) => reject(new Error(`Cannot log in to ${hop.label}: ${reason}.`));
    client.on('error', (error) => fail(error.message));
    // Once the server has greeted, the client takes its hanging up for no error.
    client.on('close', () => fail('It closed the connection'));
    client.connect({
      sock,
      username: input.user ?? hop.user,
      ...(password ? { password } : { privateKey, agent: hop.login.agent }),
      algorithms: { serverHostKey: algorithms },
      hostVerifier: (shown: Buffer, accept: (valid: boolean) => void) =>
        void verify(keyText(shown)).then(() => accept(true), reject),
    });
  });
}

export const ssh = defineStep({
  name: 'ssh',
  description: 'Runs a command on another machine.',
  keys,
  results: [...COMMAND_RESULTS, 'err'],
  assertions: ['result.code ShouldEqual 0'],
  async run(input, context) {
    const { command, sudo, password = '', sudopassword = password } = input;
    const client = await logIn(input, context).catch(messageOf);
    if (typeof client === 'string') return { code: NO_EXIT_STATUS, err: client };
    // Where sudo asks for no password, the command must not be able to read it.
    const asOther =
      sudo && `sudo -S -p '' -u ${shellQuote(sudo)} sh -c ${shellQuote(`exec </dev/null; ${command}`)}`;
    const channel = await promisify(client.exec.bind(client))(asOther || command);
    channel.end(sudo ? `${sudopassword}\n` : '');
    const [[code], stdout, stderr] = await Promise.all([
      once(channel, 'close'),
      readAll(channel),
      readAll(channel.stderr),
    ]);
    return commandResult(code ?? NO_EXIT_STATUS, stdout.toString().trim(), stderr.toString().trim());
  },
});
