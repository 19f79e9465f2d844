import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import SSHConfig, { type Directive, glob, LineType, type Section } from 'ssh-config';
import { UsageError } from '../../base/errors.js';
import { readText, UnreadableError, withUnixLineEnds } from '../../base/text.js';
import type { Destination } from './destination.js';

const SYSTEM_CONFIG = '/etc/ssh/ssh_config';
const MAX_INCLUDE_DEPTH = 16;

/** The values of each keyword that applies to a host, by the keyword in lower case. */
export type Settings = (keyword: string) => string[];

export const expandHome = (path: string) => path.replace(/^~(?=$|[/\\])/, () => homedir());

/** The lines of one of OpenSSH's files. A missing file has none. */
export async function linesOf(path: string): Promise<string[]> {
  try {
    return existsSync(path) ? withUnixLineEnds(await readText(path)).split('\n') : [];
  } catch (error) {
    throw error instanceof UnreadableError ? new UsageError(`Cannot read ${path}. ${error.message}`) : error;
  }
}

async function pathsMatching(pattern: string): Promise<string[]> {
  if (!/[*?]/.test(pattern)) return [pattern];
  const paths = [];
  for (const folder of await pathsMatching(dirname(pattern))) {
    const names = existsSync(join(folder, '/')) ? await readdir(folder) : [];
    const wanted = names.filter((name) => !name.startsWith('.') && glob([basename(pattern)], name));
    paths.push(...wanted.sort().map((name) => join(folder, name)));
  }
  return paths;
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

/** Joins files into one list of sections, because the library does not follow Include. */
class ConfigReader {
  private readonly sections = new SSHConfig();

  constructor(private readonly destination: Destination) {}

  settings(): Settings {
    const { host: Host, user: User } = this.destination;
    const values = this.sections.compute({ Host, User }, { ignoreCase: true, matchExec: false });
    return (keyword) => [values[keyword] ?? []].flat();
  }

  async read(path: string, folder: string, depth = 0): Promise<void> {
    let section = this.open(SSHConfig.parse('Match all')[0] as Section);
    for (const [index, text] of (await linesOf(path)).entries()) {
      const where = `${path}:${index + 1}`;
      const line = directiveIn(text, where);
      if (!line) continue;
      if ('config' in line) section = this.open(line as Section);
      else if (line.param.toLowerCase() !== 'include') section.config.push(line);
      else if (this.applies(section, where)) {
        if (depth === MAX_INCLUDE_DEPTH) throw new UsageError(`${where}: Include goes round in a circle.`);
        for (const file of await this.filesOf(line, folder)) await this.read(file, folder, depth + 1);
        section = this.open(section);
      }
    }
  }

  private open(header: Section): Section {
    const section = { ...header, config: new SSHConfig() };
    this.sections.push(section);
    return section;
  }

  /** Plants a keyword in the section, and sees whether the host gets it. */
  private applies(section: Section, where: string): boolean {
    const marker = `reached ${where}`.toLowerCase();
    section.config.append({ [marker]: 'yes' });
    return this.settings()(marker).length > 0;
  }

  private async filesOf({ value }: Directive, folder: string): Promise<string[]> {
    const patterns = typeof value === 'string' ? [value] : value.map(({ val }) => val);
    const matches = patterns.map((pattern) => pathsMatching(resolve(folder, expandHome(pattern))));
    return (await Promise.all(matches)).flat();
  }
}

export async function settingsFor(destination: Destination): Promise<Settings> {
  const reader = new ConfigReader(destination);
  for (const path of [expandHome('~/.ssh/config'), SYSTEM_CONFIG]) await reader.read(path, dirname(path));
  return reader.settings();
}
