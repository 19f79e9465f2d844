import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { UsageError, unlessMissing } from '../../../base/errors.js';
import { configPath, readClientConfig, readDockerJson } from './client-config.js';

export const STANDARD_SOCKET = '/var/run/docker.sock';
const STANDARD_PIPE = '//./pipe/docker_engine';
const STANDARD_PORT = { plain: 2375, tls: 2376 };

interface EndpointTls {
  ca?: string;
  cert?: string;
  key?: string;
  rejectUnauthorized: boolean;
}

export type DirectEndpoint = { path: string } | { host: string; port: number; tls?: EndpointTls };
export type Endpoint = DirectEndpoint | { ssh: string };

interface ContextMeta {
  Endpoints?: { docker?: { Host?: string; SkipTLSVerify?: boolean } };
}

async function tlsIn(folder: string, rejectUnauthorized: boolean): Promise<EndpointTls> {
  const [ca, cert, key] = await Promise.all(
    ['ca', 'cert', 'key'].map((name) => unlessMissing(readFile(join(folder, `${name}.pem`), 'utf8'))),
  );
  return { ca, cert, key, rejectUnauthorized };
}

/** `origin` names where the address came from, for the user. */
export function parseEndpoint(address: string, origin: string, tls?: EndpointTls): Endpoint {
  const [, scheme = 'tcp', rest = ''] = /^(?:(\w+):\/\/)?(.*)$/s.exec(address.trim()) ?? [];
  if (scheme === 'ssh') return { ssh: address.trim() };
  if ((scheme === 'unix' || scheme === 'npipe') && rest) return { path: rest };
  const [, bracketed, plain, typedPort] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d+))?\/?$/i.exec(rest) ?? [];
  const host = bracketed ?? plain;
  const port = Number(typedPort ?? STANDARD_PORT[tls ? 'tls' : 'plain']);
  if (scheme === 'tcp' && host && port >= 1 && port <= 65_535) return { host, port, tls };
  throw new UsageError(
    `${origin} is "${address}". Expected unix:///path, npipe:////./pipe/name, tcp://host:port or ssh://user@host.`,
  );
}

async function fromVariables(address: string, origin: string, env: NodeJS.ProcessEnv): Promise<Endpoint> {
  const verify = Boolean(env.DOCKER_TLS_VERIFY);
  const tls =
    verify || env.DOCKER_TLS ? await tlsIn(env.DOCKER_CERT_PATH || configPath(env), verify) : undefined;
  return parseEndpoint(address, origin, tls);
}

async function fromContext(name: string, env: NodeJS.ProcessEnv): Promise<Endpoint> {
  const id = createHash('sha256').update(name).digest('hex');
  const meta = await readDockerJson<ContextMeta>(configPath(env, 'contexts', 'meta', id, 'meta.json'));
  const { Host, SkipTLSVerify = false } = meta?.Endpoints?.docker ?? {};
  if (!Host) throw new UsageError(`There is no Docker context named "${name}". See "docker context ls".`);
  const folder = configPath(env, 'contexts', 'tls', id, 'docker');
  const tls = SkipTLSVerify || existsSync(folder) ? await tlsIn(folder, !SkipTLSVerify) : undefined;
  return parseEndpoint(Host, `The host of the Docker context "${name}"`, tls);
}

/** The system's engine, then rootless Docker, Docker Desktop, Colima, Rancher Desktop and Podman. */
export function usualSockets({
  XDG_RUNTIME_DIR: runtime,
  HOME: home = homedir(),
}: NodeJS.ProcessEnv): string[] {
  const inHome = ['.docker/run', '.docker/desktop', '.colima/default', '.rd'];
  return [
    STANDARD_SOCKET,
    ...(runtime ? [join(runtime, 'docker.sock')] : []),
    ...inHome.map((folder) => join(home, folder, 'docker.sock')),
    ...(runtime ? [join(runtime, 'podman/podman.sock')] : []),
  ];
}

/** The engine that `--host` names, or else the one that Docker's own client would use. */
export async function findEndpoint(host: string | undefined, env: NodeJS.ProcessEnv): Promise<Endpoint> {
  if (host) return /^(unix|npipe|tcp):\/\//.test(host) ? fromVariables(host, 'The host', env) : { ssh: host };
  if (env.DOCKER_HOST) return fromVariables(env.DOCKER_HOST, 'DOCKER_HOST', env);
  const context = env.DOCKER_CONTEXT || (await readClientConfig(env)).currentContext;
  if (context && context !== 'default') return fromContext(context, env);
  if (process.platform === 'win32') return { path: STANDARD_PIPE };
  return { path: usualSockets(env).find(existsSync) ?? STANDARD_SOCKET };
}
