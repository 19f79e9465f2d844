import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { connectSsh, type SshConnection, type SshOptions } from '../ssh/connect.js';
import { ENGINE_VERSION, type Facts, survey } from './facts.js';
import { AWAIT_CLOUD_INIT, installScript, joinDockerGroup, START } from './scripts.js';
import { lastWords, rootShell, type Shell, userShell } from './shell.js';

const APT_IS_BUSY = /Could not get lock|Unable to (acquire|lock)/;
const LOCK_PATIENCE_MS = 10 * 60_000;
const LOCK_RETRY_MS = 2000;

export type Change = 'installed' | 'started' | 'joined-group';

export interface Provisioned {
  system: string;
  dockerVersion: string;
  changes: Change[];
}

/** Runs scripts as root, waits out another's use of apt, and fails with what the host said. */
function stepsOn(root: Shell, hostname: string, progress: Progress) {
  return async (doing: string, script: string): Promise<string> => {
    progress.working(`${doing} on ${hostname}`);
    for (const deadline = Date.now() + LOCK_PATIENCE_MS; ; await sleep(LOCK_RETRY_MS)) {
      const result = await root(script);
      if (result.code === 0) return result.stdout;
      if (!APT_IS_BUSY.test(result.stderr) || Date.now() > deadline) {
        throw new StubctlError(`${doing} on ${hostname} failed:\n${lastWords(result)}`);
      }
      progress.working(`${doing} on ${hostname}, once another program lets go of apt's lock`);
    }
  };
}

function installationFor({ isInstalled, family, system }: Facts, hostname: string): string | undefined {
  if (isInstalled) return undefined;
  const script = installScript(family);
  if (script) return script;
  throw new StubctlError(
    `${hostname} runs ${system}, and stubctl installs Docker only on Debian, Ubuntu and the RHEL family. ` +
      'Install Docker Engine there, and run this again.',
  );
}

/** Does only what is missing for the user to reach a running engine. A host that is ready needs no root. */
export async function provisionHost(
  connection: SshConnection,
  progress: Progress,
  { askSecret }: Pick<SshOptions, 'askSecret'> = {},
): Promise<Provisioned> {
  const { hostname, user } = connection;
  const own = userShell(connection);
  progress.working(`Checking ${hostname}`);
  const facts = await survey(own, hostname);
  const { system, dockerVersion } = facts;
  if (dockerVersion) return { system, dockerVersion, changes: [] };

  const installation = installationFor(facts, hostname);
  const root = await rootShell(connection, facts.isRoot, askSecret);
  const step = stepsOn(root, hostname, progress);
  const changes: Change[] = [];
  if (installation) {
    await step('Waiting for the first boot to end', AWAIT_CLOUD_INIT);
    await step('Installing Docker', installation);
    changes.push('installed');
  }
  if ((await root(ENGINE_VERSION)).code !== 0) {
    await step('Starting Docker', START);
    changes.push('started');
  }
  const version = await step('Checking Docker', ENGINE_VERSION);
  if ((await own(ENGINE_VERSION)).code !== 0) {
    await step(`Letting ${user} use Docker`, joinDockerGroup(user));
    changes.push('joined-group');
  }
  return { system, dockerVersion: version.trim().split('\n').at(-1) ?? '', changes };
}

/** Provisions over a connection of its own, and proves that the next one reaches the engine. */
export async function provision(destination: string, options: SshOptions): Promise<Provisioned> {
  const connected = async <T>(work: (connection: SshConnection) => Promise<T>) => {
    const connection = await connectSsh(destination, options);
    return work(connection).finally(() => connection.close());
  };
  const result = await connected((connection) => provisionHost(connection, options.progress, options));
  if (!result.changes.includes('joined-group')) return result;
  // Only a new login is in the group.
  const check = await connected((connection) => userShell(connection)(ENGINE_VERSION));
  if (check.code === 0) return result;
  throw new StubctlError(
    `Docker runs on ${destination}, but does not answer this user:\n${lastWords(check)}`,
  );
}
