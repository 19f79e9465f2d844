import { hostname, userInfo } from 'node:os';
import { StubctlError } from '../base/errors.js';
import type { Environment } from './control.js';
import type { EnvironmentRecord } from './record.js';
import type { Runtime, Site } from './runtime.js';

/** Who is asking for a change. */
export interface Actor {
  owner?: string;
  force?: boolean;
}

export function ownerOf({ owner }: Actor): string {
  if (owner) return owner;
  // In a container the user's id may have no entry to look a name up in.
  const user = process.env.USER ?? process.env.USERNAME ?? userName();
  return `${user}@${hostname()}`;
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return `uid-${process.getuid?.()}`;
  }
}

/** This guards against accidents only: whoever reaches the runtime can do anything there. */
export function checkOwner(runtime: Runtime, record: EnvironmentRecord | undefined, actor: Actor): void {
  if (!record || !runtime.shared || actor.force || record.owner === ownerOf(actor)) return;
  throw new StubctlError(
    `The environment "${record.name}" belongs to ${record.owner}, and you are ${ownerOf(actor)}. ` +
      'Choose a name of your own with --name, or pass --force to change theirs.',
  );
}

export async function withLock<T>(
  site: Site,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const release = await site.lock(signal);
  try {
    return await work();
  } finally {
    await release();
  }
}

export function notUp(runtime: Runtime, name: string): string {
  return `No environment named "${name}" is up on ${runtime.remoteHost ?? `the ${runtime.name} runtime`}.`;
}

export async function openEnvironment(runtime: Runtime, name: string): Promise<Environment> {
  const site = runtime.site(name);
  const record = await site.load();
  if (record) return { site, record };
  throw new StubctlError(
    `${notUp(runtime, name)} Start it with "stubctl up", or see "stubctl status --all".`,
  );
}
