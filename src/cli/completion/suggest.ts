import type { Command, Interfaces } from '@oclif/core';
import { enginesOffered, runtimesOffered, stubsOffered } from './values.js';

export interface Suggestion {
  word: string;
  summary?: string;
}

type Flag = Command.Flag.Cached;
type Catalogue = Pick<Interfaces.Config, 'commands' | 'topics'>;

/** What the words after a command's name have said. */
interface Said {
  values: Map<string, string>;
  args: string[];
  /** The flag whose value comes next. */
  pending?: Flag;
}

const WORD = /(?:"[^"]*"?|'[^']*'?|\S)+/g;

/** The last is the word that is being typed, which may be empty. Nothing is expanded. */
export function wordsOf(line: string): string[] {
  const typed = [...line.matchAll(WORD)];
  const words = typed.map(([word]) => word.replace(/"([^"]*)"?|'([^']*)'?/g, '$1$2'));
  const last = typed.at(-1);
  return last && last.index + last[0].length === line.length ? words : [...words, ''];
}

function commandsUnder(path: string[], { commands, topics }: Catalogue): Suggestion[] {
  const prefix = path.map((word) => `${word}:`).join('');
  const below = commands.filter(({ id, hidden }) => !hidden && id.startsWith(prefix));
  const words = new Set(below.map(({ id }) => id.split(':')[path.length] ?? ''));
  return [...words].map((word) => ({
    word,
    summary:
      below.find(({ id }) => id === prefix + word)?.summary ??
      topics.find(({ name }) => name === prefix + word)?.description,
  }));
}

function flagNamed(word: string, { flags }: Command.Loadable): Flag | undefined {
  return Object.values(flags).find(({ name, char }) => word === `--${name}` || word === `-${char}`);
}

function read(words: string[], command: Command.Loadable): Said {
  const said: Said = { values: new Map(), args: [] };
  for (const word of words.flatMap((typed) => /^(--[^=]+)=(.*)$/.exec(typed)?.slice(1) ?? typed)) {
    const { pending } = said;
    const flag = pending ? undefined : flagNamed(word, command);
    if (pending) said.values.set(pending.name, word);
    else if (!word.startsWith('-')) said.args.push(word);
    said.pending = flag?.type === 'option' ? flag : undefined;
  }
  return said;
}

function flagsOf({ flags }: Command.Loadable): Suggestion[] {
  const shown = Object.values(flags).filter(({ hidden }) => !hidden);
  const spellings = (flag: Flag) => [
    flag.name,
    ...('allowNo' in flag && flag.allowNo ? [`no-${flag.name}`] : []),
  ];
  return [
    ...shown.flatMap((flag) => spellings(flag).map((name) => ({ word: `--${name}`, summary: flag.summary }))),
    { word: '--help', summary: 'Show the flags and examples.' },
  ];
}

async function valuesOf(flag: Flag | undefined): Promise<readonly string[]> {
  if (flag?.type !== 'option') return [];
  if (flag.options) return flag.options;
  if (flag.name === 'runtime') return runtimesOffered();
  return flag.name === 'engine' ? enginesOffered() : [];
}

async function argumentsOf({ args }: Command.Loadable, said: Said): Promise<readonly string[]> {
  const declared = Object.values(args);
  const next = declared[said.args.length] ?? declared.find((arg) => 'multiple' in arg && arg.multiple);
  if (next?.name !== 'stub' && next?.name !== 'stubs') return next?.options ?? [];
  const stubs = await stubsOffered(said.values.get('file') ?? process.env.STUBCTL_FILE);
  return stubs.filter((name) => !said.args.includes(name));
}

async function candidates(before: string[], current: string, catalogue: Catalogue): Promise<Suggestion[]> {
  const command = catalogue.commands.find(({ id }) => id.split(':').every((word, at) => word === before[at]));
  if (!command) return commandsUnder(before, catalogue);
  // What follows is another program's line.
  if (before.includes('--')) return [];
  const said = read(before.slice(command.id.split(':').length), command);
  const [, joined] = /^(--[^=]+)=/.exec(current) ?? [];
  if (joined)
    return (await valuesOf(flagNamed(joined, command))).map((value) => ({ word: `${joined}=${value}` }));
  if (!said.pending && current.startsWith('-')) return flagsOf(command);
  const words = await (said.pending ? valuesOf(said.pending) : argumentsOf(command, said));
  return words.map((word) => ({ word }));
}

/** What could stand at the end of a command line, whose first word is the program. */
export async function suggestionsFor(line: string, catalogue: Catalogue): Promise<Suggestion[]> {
  const [, ...words] = wordsOf(line);
  const current = words.pop() ?? '';
  return (await candidates(words, current, catalogue)).filter(({ word }) => word.startsWith(current));
}
