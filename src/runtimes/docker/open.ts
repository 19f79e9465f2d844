import { UsageError } from '../../base/errors.js';
import type { Runtime } from '../../environment/runtime.js';
import type { SshOptions } from '../../hosts/ssh/options.js';
import { findEndpoint } from './engine/endpoint.js';
import { Engine } from './engine/engine.js';
import { DirectLink } from './engine/link.js';
import { DockerRuntime } from './runtime.js';

export interface DockerRequest extends SshOptions {
  host?: string;
  /** First install Docker on the host, if it is missing. */
  provision?: boolean;
}

export async function engineOverSsh(destination: string, request: DockerRequest): Promise<Engine> {
  const { connectSsh } = await import('../../hosts/ssh/connect.js');
  const { SshLink } = await import('./engine/ssh-link.js');
  const connection = await connectSsh(destination, request);
  try {
    return await Engine.over(await SshLink.over(connection));
  } catch (error) {
    await connection.close();
    throw error;
  }
}

export async function openEngine(request: DockerRequest): Promise<Engine> {
  const endpoint = await findEndpoint(request.host, process.env);
  if (request.provision) {
    if (!('ssh' in endpoint)) throw new UsageError('--provision needs a host that is reached over SSH.');
    // Over a connection of its own: only a later login is in the group that it may add the user to.
    const { provision } = await import('../../hosts/provision/provision.js');
    await provision(endpoint.ssh, request);
  }
  return 'ssh' in endpoint ? engineOverSsh(endpoint.ssh, request) : Engine.over(new DirectLink(endpoint));
}

export async function openDocker(request: DockerRequest): Promise<Runtime> {
  return new DockerRuntime(await openEngine(request), request.progress);
}
