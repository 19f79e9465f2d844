import { homedir } from 'node:os';
import { UsageError } from '../../base/errors.js';
import { shellQuote } from '../../base/quote.js';
import { localUser, type Settings, settingsFor } from './config.js';
import { type Destination, parseDestination, parsePort } from './destination.js';
import { expandHome } from './files.js';
import type { SshOptions } from './options.js';

const MAX_JUMPS = 8;
const PATIENCE_MS = 15_000;
const DEFAULT_KEYS = ['~/.ssh/id_ed25519', '~/.ssh/id_ecdsa', '~/.ssh/id_rsa'];
const USER_KNOWN_HOSTS = ['~/.ssh/known_hosts', '~/.ssh/known_hosts2'];
const SYSTEM_KNOWN_HOSTS = ['/etc/ssh/ssh_known_hosts'];
const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

/** One SSH server on the way, with all that flags and ssh_config say of it. */
export interface Hop {
  hostname: string;
  port: number;
  user: string;
  /** For messages. */
  label: string;
  proxyCommand?: string;
  connectTimeoutMs: number;
  /** How long the server may say nothing before the link counts as cut. */
  silenceMs: number;
  login: { keyFiles: string[]; keyFilesOnly: boolean; agent?: string };
  trust: {
    /** The host as known_hosts spells it. */
    name: string;
    files: string[];
    recordIn?: string;
    hashed: boolean;
    unknown: 'ask' | 'accept' | 'refuse';
    pinned?: string;
  };
}

type Expand = (text: string) => string;

const isYes = ([value = '']: string[]) => /^(yes|true)$/i.test(value);
const notNone = (value: string) => value.toLowerCase() !== 'none';
const orElse = (values: string[], standard: string[]) => (values.length > 0 ? values : standard);

function withTokens(text: string, tokens: Record<string, string>): string {
  return text.replace(/%(.)/g, (token, letter) => (letter === '%' ? '%' : (tokens[letter] ?? token)));
}

function agentOf(settings: Settings, path: Expand): string | undefined {
  const [agent = 'SSH_AUTH_SOCK'] = settings('identityagent');
  if (!notNone(agent)) return undefined;
  if (!/^(\$\w+|SSH_AUTH_SOCK)$/.test(agent)) return path(agent);
  return process.env[agent.replace('$', '')] || (process.platform === 'win32' ? WINDOWS_AGENT : undefined);
}

function loginOf(settings: Settings, path: Expand, { sshKey }: SshOptions, isJump: boolean): Hop['login'] {
  const agent = agentOf(settings, path);
  const given = sshKey ? [expandHome(sshKey)] : [];
  if (sshKey && !isJump) return { keyFiles: given, keyFilesOnly: true, agent };
  const configured = orElse(settings('identityfile'), DEFAULT_KEYS).filter(notNone).map(path);
  return { keyFiles: [...given, ...configured], keyFilesOnly: isYes(settings('identitiesonly')), agent };
}

function trustOf(settings: Settings, path: Expand, options: SshOptions, address: string): Hop['trust'] {
  const files = (keyword: string, standard: string[]) =>
    orElse(settings(keyword), standard).filter(notNone).map(path);
  const own = options.knownHosts
    ? [expandHome(options.knownHosts)]
    : files('userknownhostsfile', USER_KNOWN_HOSTS);
  const strictness = settings('stricthostkeychecking');
  const accepts = options.acceptHostKey || /^(accept-new|no|off|false)$/i.test(strictness[0] ?? '');
  return {
    name: (settings('hostkeyalias')[0] ?? address).toLowerCase(),
    files: [...own, ...files('globalknownhostsfile', SYSTEM_KNOWN_HOSTS)],
    recordIn: own[0],
    hashed: isYes(settings('hashknownhosts')),
    unknown: accepts ? 'accept' : isYes(strictness) ? 'refuse' : 'ask',
  };
}

function timeoutsOf(settings: Settings): Pick<Hop, 'connectTimeoutMs' | 'silenceMs'> {
  const number = (keyword: string) => Math.max(0, Number(settings(keyword)[0]));
  const silenceMs = number('serveraliveinterval') * (number('serveralivecountmax') || 3) * 1000;
  return {
    connectTimeoutMs: number('connecttimeout') * 1000 || PATIENCE_MS,
    silenceMs: Math.min(silenceMs || PATIENCE_MS, PATIENCE_MS),
  };
}

function hopTo(destination: Destination, settings: Settings, options: SshOptions, isJump: boolean): Hop {
  const { host } = destination;
  const hostname = withTokens(settings('hostname')[0] ?? host, { h: host });
  const user = settings('user')[0] ?? localUser();
  const [written = '22'] = settings('port');
  const port = destination.port ?? parsePort(written);
  if (!port) throw new UsageError(`The SSH config gives ${host} the port "${written}". Use 1 to 65535.`);

  const tokens = { h: hostname, n: host, p: String(port), r: user, d: homedir(), u: localUser() };
  const path: Expand = (text) =>
    withTokens(expandHome(text), tokens).replace(
      /\$\{(\w+)\}/g,
      (variable, name) => process.env[name] ?? variable,
    );
  const [command] = settings('proxycommand').filter(notNone);
  const trust = trustOf(settings, path, options, port === 22 ? hostname : `[${hostname}]:${port}`);
  return {
    hostname,
    port,
    user,
    label: port === 22 ? hostname : `${hostname} port ${port}`,
    proxyCommand: command && withTokens(command, { ...tokens, r: shellQuote(user) }),
    ...timeoutsOf(settings),
    login: loginOf(settings, path, options, isJump),
    trust: { ...trust, pinned: isJump ? undefined : options.pinnedHostKey },
  };
}

export interface Route {
  jumps: Hop[];
  target: Hop;
}

/** As in OpenSSH, only the first of a list of jump hosts is reached by a ProxyJump of its own. */
export async function routeTo(typed: string, options: SshOptions, depth = 0): Promise<Route> {
  if (depth > MAX_JUMPS) throw new UsageError(`The ProxyJump of ${typed} goes round in a circle.`);
  const destination = parseDestination(typed);
  const settings = await settingsFor(destination);
  const target = hopTo(destination, settings, options, depth > 0);
  const [first, ...others] = settings('proxyjump')
    .filter(notNone)
    .flatMap((list) => list.split(','));
  if (first === undefined) return { jumps: [], target };

  const start = await routeTo(first, options, depth + 1);
  const jumps = [...start.jumps, start.target];
  for (const jump of others.map(parseDestination))
    jumps.push(hopTo(jump, await settingsFor(jump), options, true));
  return { jumps, target };
}
