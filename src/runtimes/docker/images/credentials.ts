import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { hasCode, messageOf } from '../../../base/errors.js';
import type { Progress } from '../../../base/progress.js';
import { type ClientConfig, readClientConfig } from '../engine/client-config.js';
import { DOCKER_HUB } from './reference.js';

/** The name under which Docker's client keeps the login for Docker Hub. */
const HUB_SERVER = 'https://index.docker.io/v1/';
/** A helper may wait for its user to unlock a keychain. */
const HELPER_TIMEOUT_MS = 60_000;

export interface Login {
  serveraddress: string;
  username?: string;
  password?: string;
  identitytoken?: string;
}

const hostOf = (server: string) => server.replace(/^https?:\/\//, '').split('/')[0];

async function askHelper(
  helper: string,
  serveraddress: string,
  progress: Progress,
): Promise<Login | undefined> {
  const program = `docker-credential-${helper}`;
  try {
    const running = promisify(execFile)(program, ['get'], { timeout: HELPER_TIMEOUT_MS });
    // A helper that fails may be gone before it is written to.
    running.child.stdin?.on('error', () => undefined).end(serveraddress);
    const { Username, Secret } = JSON.parse((await running).stdout);
    if (!Secret) return undefined;
    if (Username === '<token>') return { serveraddress, identitytoken: Secret };
    return { serveraddress, username: Username, password: Secret };
  } catch (error) {
    if (/credentials not found/i.test(Object(error).stdout ?? '')) return undefined;
    progress.note(`${program} gave no login for ${serveraddress}: ${helperFailure(error)}`);
    return undefined;
  }
}

function helperFailure(error: unknown): string {
  if (hasCode(error, 'ENOENT')) return 'it is not on the PATH.';
  // The parser's message would quote the secret.
  if (error instanceof SyntaxError) return 'its answer is not JSON.';
  return Object(error).stdout?.trim() || messageOf(error).trim();
}

function storedLogin({ auths = {} }: ClientConfig, serveraddress: string): Login | undefined {
  const [, entry] = Object.entries(auths).find(([server]) => hostOf(server) === hostOf(serveraddress)) ?? [];
  if (!entry?.auth && !entry?.identitytoken) return undefined;
  const [username, ...password] = Buffer.from(entry.auth ?? '', 'base64')
    .toString()
    .split(':');
  return { serveraddress, username, password: password.join(':'), identitytoken: entry.identitytoken };
}

/** What `docker login` left on this machine: from the registry's own helper, the general one, or the file. */
export async function loginFor(
  registry: string,
  env: NodeJS.ProcessEnv,
  progress: Progress,
): Promise<Login | undefined> {
  const config = await readClientConfig(env);
  const server = registry === DOCKER_HUB ? HUB_SERVER : registry;
  const helper = config.credHelpers?.[server] ?? config.credHelpers?.[registry] ?? config.credsStore;
  return (helper ? await askHelper(helper, server, progress) : undefined) ?? storedLogin(config, server);
}
