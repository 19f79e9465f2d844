import { once } from 'node:events';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { hasCode, messageOf, StubctlError } from '../../../base/errors.js';
import { isLoopback, LOOPBACK } from '../../../environment/addresses.js';
import { type DirectEndpoint, STANDARD_SOCKET } from './endpoint.js';

const KEEP_ALIVE_MS = 10_000;

/** The way to an engine, and to the machine that it runs on. */
export interface Link {
  /** For messages. */
  label: string;
  remoteHost?: string;
  /** Only a few streams can be open at once. */
  scarce: boolean;
  dial(): Promise<Duplex>;
  /** A stream to a port on the host's loopback address. Undefined where this link cannot reach it. */
  openPort(port: number): Promise<Duplex | undefined>;
  /** The same for another address, as the host sees it. */
  openAddress?(address: string, port: number): Promise<Duplex | undefined>;
  /** The engine's socket, as a path on its own machine. */
  socketPath(): Promise<string>;
  /** The name of the program that listens on a port of the host, if that can be seen. */
  listenerOn(port: number): Promise<string | undefined>;
  close(): Promise<void>;
}

function adviceFor(error: unknown): string {
  if (hasCode(error, 'EACCES')) return 'Join the "docker" group, or use a rootless engine.';
  return 'Start Docker, name another engine with --host or DOCKER_HOST, or use --runtime local.';
}

/** To a socket, a named pipe or a TCP port. */
export class DirectLink implements Link {
  readonly scarce = false;
  readonly label: string;
  readonly remoteHost?: string;

  constructor(private readonly endpoint: DirectEndpoint) {
    this.label = 'path' in endpoint ? endpoint.path : `${endpoint.host}:${endpoint.port}`;
    if ('host' in endpoint && endpoint.host !== 'localhost' && !isLoopback(endpoint.host))
      this.remoteHost = endpoint.host;
  }

  async dial(): Promise<Duplex> {
    const { endpoint } = this;
    const tls = 'tls' in endpoint ? endpoint.tls : undefined;
    const socket = tls ? connectTls({ ...endpoint, ...tls }) : connect(endpoint);
    // A host that drops packets would otherwise keep the process alive for minutes.
    socket.unref();
    try {
      await once(socket, tls ? 'secureConnect' : 'connect');
    } catch (error) {
      throw new StubctlError(
        `Cannot reach Docker at ${this.label} (${messageOf(error)}). ${adviceFor(error)}`,
      );
    }
    return socket.ref().setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  }

  async openPort(port: number): Promise<Duplex | undefined> {
    if (this.remoteHost) return undefined;
    const socket = connect(port, LOOPBACK);
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      // Inside a container that was given the engine's socket, loopback is not the host's.
      if (hasCode(error, 'ECONNREFUSED')) return undefined;
      throw error;
    }
  }

  async socketPath(): Promise<string> {
    // Elsewhere, and with Docker Desktop, the engine is in a virtual machine with paths of its own.
    const isHere = process.platform === 'linux' && !this.label.includes('/.docker/desktop/');
    return 'path' in this.endpoint && isHere ? this.endpoint.path : STANDARD_SOCKET;
  }

  async listenerOn(): Promise<undefined> {
    return undefined;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
