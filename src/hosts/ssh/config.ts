import { userInfo } from 'node:os';
import { dirname, resolve } from 'node:path';
import SSHConfig, { type Directive, LineType } from 'ssh-config';
import { UsageError } from '../../base/errors.js';
import type { Destination } from './destination.js';
import { expandHome, linesOf, pathsMatching } from './files.js';
import { matchesPatterns } from './pattern.js';

const SYSTEM_CONFIG = '/etc/ssh/ssh_config';
const MAX_INCLUDE_DEPTH = 16;
const PROXIES = ['proxyjump', 'proxycommand'];
/** Its quotes and comments are the shell's, so it is taken as written. */
const PROXY_COMMAND = /^\s*proxycommand[\s=]+(\S.*)/i;

/** The values of each keyword that applies to a host, by the keyword in lower case. */
export type Settings = (keyword: string) => string[];

/** In a container the user's id may have no entry to look a name up in. */
export function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? 'root';
  }
}

/** One line at a time, since the library's errors have no position. */
function directiveIn(text: string, where: string): Directive | undefined {
  try {
    const [line] = SSHConfig.parse(text);
    return line?.type === LineType.DIRECTIVE ? line : undefined;
  } catch (cause) {
    throw new UsageError(`${where}: This line lacks a value or a closing quote.`, { cause });
  }
}

/** The library knows only double quotes. */
function wordsOf({ value }: Directive): string[] {
  if (typeof value !== 'string') return value.map(({ val }) => val);
  return [value.replace(/^'(.*)'$/, '$1').replaceAll('\\ ', ' ')];
}

/** The library only parses here: its own look-up follows no Include, and differs from OpenSSH on Match and "?". */
class ConfigReader {
  private readonly values = new Map<string, string[]>();
  readonly settings: Settings = (keyword) => this.values.get(keyword) ?? [];

  constructor(private readonly destination: Destination) {
    if (destination.user) this.set('user', [destination.user]);
  }

  async read(path: string, folder: string, depth = 0): Promise<void> {
    let applies = true;
    for (const [index, text] of (await linesOf(path)).entries()) {
      const where = `${path}:${index + 1}`;
      const command = PROXY_COMMAND.exec(text)?.[1];
      if (command && applies) this.set('proxycommand', [command.trim()]);
      const line = command ? undefined : directiveIn(text, where);
      if (!line) continue;
      const keyword = line.param.toLowerCase();
      if (keyword === 'host') applies = matchesPatterns(wordsOf(line), this.destination.host);
      else if ('criteria' in line)
        applies = Object.entries(line.criteria as object).every((pair) => this.meets(...pair));
      else if (applies && keyword !== 'include') this.set(keyword, wordsOf(line));
      else if (applies) {
        if (depth === MAX_INCLUDE_DEPTH) throw new UsageError(`${where}: Include goes round in a circle.`);
        const found = wordsOf(line).map((pattern) => pathsMatching(resolve(folder, expandHome(pattern))));
        for (const file of (await Promise.all(found)).flat()) await this.read(file, folder, depth + 1);
      }
    }
  }

  /** The first value wins, also between the two kinds of proxy. Only keys add up. */
  private set(keyword: string, words: string[]): void {
    const rivals = PROXIES.includes(keyword) ? PROXIES : [keyword];
    if (keyword === 'identityfile') this.values.set(keyword, [...this.settings(keyword), ...words]);
    else if (!rivals.some((rival) => this.values.has(rival))) this.values.set(keyword, words);
  }

  private meets(written: string, patterns: string): boolean {
    const { host } = this.destination;
    const criterion = written.toLowerCase().replace(/^!/, '');
    const wanted = !written.startsWith('!');
    if (criterion === 'all') return wanted;
    const subject = new Map([
      ['host', this.settings('hostname')[0]?.replaceAll('%h', host) ?? host],
      ['originalhost', host],
      ['user', this.settings('user')[0] ?? localUser()],
      ['localuser', localUser()],
    ]).get(criterion);
    return subject !== undefined && matchesPatterns(patterns.split(','), subject) === wanted;
  }
}

export async function settingsFor(destination: Destination): Promise<Settings> {
  const reader = new ConfigReader(destination);
  for (const path of [expandHome('~/.ssh/config'), SYSTEM_CONFIG]) await reader.read(path, dirname(path));
  return reader.settings;
}
