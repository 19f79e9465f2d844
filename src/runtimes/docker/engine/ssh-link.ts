import type { Duplex } from 'node:stream';
import { StubctlError } from '../../../base/errors.js';
import { EXIT } from '../../../base/programs.js';
import { LOOPBACK } from '../../../environment/addresses.js';
import type { SshConnection } from '../../../hosts/ssh/connect.js';
import { ForwardingForbiddenError, SocketUnavailableError } from '../../../hosts/ssh/errors.js';
import { STANDARD_SOCKET } from './endpoint.js';
import type { Link } from './link.js';

const DIAL = 'docker system dial-stdio';

/** Docker's own client finds a rootless engine too, and needs no forwarding. */
async function checkClient(connection: SshConnection): Promise<void> {
  const { code, stderr } = await connection.run('docker version');
  if (code === 0) return;
  const { hostname, user } = connection;
  const problem =
    code === EXIT.notFound
      ? `Docker is not installed on ${hostname}.`
      : `${user} cannot use Docker on ${hostname}: ${stderr.trim()}`;
  throw new StubctlError(`${problem}\n"stubctl host provision" sets it up, as does "up --provision".`);
}

/** Everything over one SSH connection: forwarded to the engine's socket, or else through commands. */
export class SshLink implements Link {
  readonly label: string;
  readonly remoteHost: string;

  private constructor(
    private readonly connection: SshConnection,
    readonly scarce: boolean,
    /** The stream that proved the way, kept for the first call. */
    private first?: Duplex,
  ) {
    this.label = this.remoteHost = connection.hostname;
  }

  static async over(connection: SshConnection): Promise<SshLink> {
    try {
      return new SshLink(connection, false, await connection.openSocket(STANDARD_SOCKET));
    } catch (error) {
      if (!(error instanceof ForwardingForbiddenError || error instanceof SocketUnavailableError))
        throw error;
      await checkClient(connection);
      return new SshLink(connection, true);
    }
  }

  async dial(): Promise<Duplex> {
    const { first, connection } = this;
    this.first = undefined;
    return first ?? (this.scarce ? connection.spawn(DIAL) : connection.openSocket(STANDARD_SOCKET));
  }

  openPort(port: number): Promise<Duplex | undefined> {
    return this.openAddress(LOOPBACK, port);
  }

  async openAddress(address: string, port: number): Promise<Duplex | undefined> {
    try {
      return await this.connection.openPort(address, port);
    } catch (error) {
      if (error instanceof ForwardingForbiddenError) return undefined;
      throw error;
    }
  }

  async socketPath(): Promise<string> {
    if (!this.scarce) return STANDARD_SOCKET;
    const { stdout } = await this.connection.run(
      "docker context inspect --format '{{.Endpoints.docker.Host}}'",
    );
    return /^unix:\/\/(.+)$/m.exec(stdout)?.[1] ?? STANDARD_SOCKET;
  }

  async listenerOn(port: number): Promise<string | undefined> {
    const { stdout } = await this.connection.run(`ss -Hltnp 'sport = :${port}'`);
    return /users:\(\("([^"]+)"/.exec(stdout)?.[1];
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
