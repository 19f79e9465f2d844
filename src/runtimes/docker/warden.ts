import { StubctlError } from '../../base/errors.js';
import { STANDARD_SOCKET } from './engine/endpoint.js';
import type { Engine } from './engine/engine.js';
import { EngineError } from './engine/errors.js';
import {
  createContainer,
  listContainers,
  listedName,
  removeContainer,
  startContainer,
  stopContainer,
} from './engine/objects.js';
import type { Images } from './images/images.js';
import { type ContainerSpec, LOG_ROTATION, UNPRIVILEGED } from './spec/container.js';
import { WORKER } from './spec/files.js';
import { having, labelsOf, nameOf } from './spec/names.js';

/** Stops an environment at its expiry. It is a container of its own, so that a new ttl restarts no stub. */
export class Warden {
  constructor(
    private readonly engine: Engine,
    private readonly environment: string,
    private readonly images: Images,
    /** The `NAME` of the `NAME.entry.ts` that it runs. */
    private readonly entry = 'warden',
  ) {}

  /** Leaves one warden for `expiresAt`, or none. */
  async post(expiresAt: string | undefined): Promise<void> {
    const { engine, environment } = this;
    const name = expiresAt && nameOf(environment, `warden-${Date.parse(expiresAt)}`);
    const present = (await listContainers(engine, having({ environment, part: 'warden' }))).map(listedName);
    // The old one first: it may be about to stop what has just been given more time.
    await Promise.all(
      present.filter((other) => other !== name).map((other) => removeContainer(engine, other)),
    );
    if (!name) return;
    if (!present.includes(name)) await this.create(name, expiresAt);
    // One that has done its round must do another, for what has started since.
    else if (Date.parse(expiresAt) <= Date.now()) await stopContainer(engine, name);
    await startContainer(engine, name);
  }

  private async create(name: string, expiresAt: string): Promise<void> {
    const socket = process.env.STUBCTL_DOCKER_SOCKET || (await this.engine.link.socketPath());
    try {
      await createContainer(this.engine, await this.spec(name, expiresAt, socket));
    } catch (error) {
      if (!(error instanceof EngineError) || !/mount/.test(error.reason)) throw error;
      throw new StubctlError(
        `A ttl needs the engine's socket, and its machine has none at ${socket}. Set STUBCTL_DOCKER_SOCKET to its path there.`,
      );
    }
  }

  private async spec(name: string, expiresAt: string, socket: string): Promise<ContainerSpec> {
    const { engine, environment } = this;
    return {
      name,
      Image: (await this.images.worker()).name,
      Cmd: [
        'node',
        `${WORKER.bundle}/${this.entry}.entry.js`,
        engine.apiVersion,
        environment,
        expiresAt,
        name,
      ],
      // The socket's owner. It has no capability, no network and no input.
      User: '0',
      Labels: labelsOf(environment, 'warden'),
      HostConfig: {
        ...UNPRIVILEGED,
        // SELinux and user namespaces would each keep it from the socket.
        SecurityOpt: [...UNPRIVILEGED.SecurityOpt, 'label=disable'],
        UsernsMode: 'host',
        NetworkMode: 'none',
        ReadonlyRootfs: true,
        Mounts: [{ Type: 'bind', Source: socket, Target: STANDARD_SOCKET }],
        RestartPolicy: { Name: 'unless-stopped' },
        LogConfig: LOG_ROTATION,
      },
    };
  }
}
