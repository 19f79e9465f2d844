import { SshConnection } from './connection.js';
import { handshake } from './handshake.js';
import { checkGivenKey } from './key-file.js';
import type { SshOptions } from './options.js';
import { type Hop, routeTo } from './route.js';
import { dial } from './transport.js';

export type { CommandResult, SshConnection } from './connection.js';
export type { SshOptions } from './options.js';

async function connectHop(hop: Hop, options: SshOptions, jump?: SshConnection): Promise<SshConnection> {
  const open = async () => (jump ? jump.openPort(hop.hostname, hop.port) : dial(hop));
  try {
    return new SshConnection(await handshake(hop, open, options), hop, jump);
  } catch (error) {
    await jump?.close();
    throw error;
  }
}

/** Connects to `ssh://user@host:port` or an alias from the SSH config, through its jump hosts. */
export async function connectSsh(destination: string, options: SshOptions): Promise<SshConnection> {
  const { jumps, target } = await routeTo(destination, options);
  await checkGivenKey(options);
  let jump: SshConnection | undefined;
  for (const hop of jumps) jump = await connectHop(hop, options, jump);
  return connectHop(target, options, jump);
}
