// The files of Docker's own client, which dockerode does not read.
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { UsageError, unlessMissing } from '../../../base/errors.js';

export interface ClientConfig {
  currentContext?: string;
  credHelpers?: Record<string, string>;
  credsStore?: string;
  auths?: Record<string, { auth?: string; identitytoken?: string }>;
}

export function configPath(env: NodeJS.ProcessEnv, ...path: string[]): string {
  return join(env.DOCKER_CONFIG || join(env.HOME || homedir(), '.docker'), ...path);
}

export async function readDockerJson<T>(path: string): Promise<T | undefined> {
  const text = (await unlessMissing(readFile(path, 'utf8')))?.trim();
  try {
    return text ? JSON.parse(text) : undefined;
  } catch (cause) {
    // The parser's message quotes the file, which holds passwords.
    throw new UsageError(`${path} is not valid JSON. Correct it, or move it away.`, { cause });
  }
}

export async function readClientConfig(env: NodeJS.ProcessEnv): Promise<ClientConfig> {
  return (await readDockerJson<ClientConfig>(configPath(env, 'config.json'))) ?? {};
}
