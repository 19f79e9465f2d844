import { createHash, createHmac, randomBytes } from 'node:crypto';
import { appendFile, chmod, mkdir, readFile, realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { unlessMissing } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { linesOf } from './files.js';
import { matchesPatterns } from './pattern.js';

export interface KnownHost {
  marker?: string;
  hosts: string;
  /** "TYPE BASE64". */
  key: string;
}

export type KnownKey = KnownHost & { where: string };

const ENTRY =
  /^\s*(?:@(?<marker>\S+)\s+)?(?<hosts>[^\s#@]\S*)\s+(?<type>\S+)\s+(?<blob>[A-Za-z\d+/]+=*)(?:\s|$)/;

/** OpenSSH passes over a line that it cannot read, and so does this. */
export function parseKnownHost(line: string): KnownHost | undefined {
  const { marker, hosts, type, blob } = ENTRY.exec(line)?.groups ?? {};
  return hosts === undefined ? undefined : { marker, hosts, key: `${type} ${blob}` };
}

function hashedName(name: string, salt: Buffer): string {
  return `|1|${salt.toString('base64')}|${createHmac('sha1', salt).update(name).digest('base64')}`;
}

export function namesHost(hosts: string, name: string): boolean {
  if (!hosts.startsWith('|1|')) return matchesPatterns(hosts.toLowerCase().split(','), name);
  return hosts === hashedName(name, Buffer.from(hosts.split('|')[2] ?? '', 'base64'));
}

export async function knownKeysOf(name: string, files: string[]): Promise<KnownKey[]> {
  const found: KnownKey[] = [];
  for (const file of files) {
    for (const [index, line] of (await linesOf(file)).entries()) {
      const entry = parseKnownHost(line);
      if (entry && namesHost(entry.hosts, name)) found.push({ ...entry, where: `${file}:${index + 1}` });
    }
  }
  return found;
}

export function knownHostLine({ name, hashed }: { name: string; hashed: boolean }, key: string): string {
  return `${hashed ? hashedName(name, randomBytes(20)) : name} ${key}`;
}

export async function appendKnownHost(file: string, line: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  const lastLineIsOpen = Boolean((await linesOf(file)).at(-1));
  await appendFile(file, `${lastLineIsOpen ? '\n' : ''}${line}\n`, { mode: 0o600 });
}

/** Removes the lines that end in this comment, and leaves every other byte. */
export async function removeKnownHosts(file: string, comment: string): Promise<void> {
  const lines = (await unlessMissing(readFile(file, 'latin1')))?.split(/(?<=\n)/) ?? [];
  const kept = lines.filter((line) => !line.trimEnd().endsWith(` ${comment}`));
  if (kept.length === lines.length) return;
  const path = await realpath(file);
  const { mode } = await stat(path);
  await writeAtomically(path, Buffer.from(kept.join(''), 'latin1'));
  await chmod(path, mode);
}

/** "TYPE BASE64" of a key as it is on the wire, which starts with its type. */
export function keyText(blob: Buffer): string {
  return `${blob.toString('latin1', 4, 4 + blob.readUInt32BE(0))} ${blob.toString('base64')}`;
}

/** As `ssh-keygen -l` shows it. */
export function fingerprintOf(key: string): string {
  const [type, blob = ''] = key.split(' ');
  return `${type} SHA256:${createHash('sha256').update(blob, 'base64').digest('base64').replace(/=+$/, '')}`;
}
