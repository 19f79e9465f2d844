import { isIPv6 } from 'node:net';
import { StubctlError } from '../../base/errors.js';
import { type Node, NodeLostError } from '../../environment/runtime.js';
import { ConnectionLostError } from '../../hosts/ssh/errors.js';
import type { Engine } from '../docker/engine/engine.js';
import { NoAnswerError } from '../docker/engine/errors.js';
import { type Host, hostOf } from '../docker/host.js';
import { listNodes, type SwarmNode } from './api.js';
import { HOST_LABEL } from './spec/names.js';

const LIST_KEPT_MS = 1000;
/** So that one command does not wait for a silent node again and again. */
const FAILURE_KEPT_MS = 15_000;

export interface Manager extends Node {
  machine: Host;
}

/** Opens another node's engine, at the user's own destination for it or else at its address. */
export type Dial = (target: { destination?: string; address: string }) => Promise<Engine>;

function addressOf({ Status, ManagerStatus }: SwarmNode): string {
  // Some engines give a manager's own address as 0.0.0.0.
  const address = ManagerStatus?.Addr.replace(/:\d+$/, '') ?? Status.Addr ?? '';
  return isIPv6(address) ? `[${address}]` : address;
}

const nameOf = ({ ID, Description }: SwarmNode) => Description?.Hostname ?? ID;

const takesTasks = ({ Spec, Description }: SwarmNode) =>
  Spec.Availability === 'active' && Description?.Platform?.OS === 'linux';

export function recordIsOn(node: string | undefined): StubctlError {
  return new StubctlError(
    `This environment's record is on another manager of the swarm, the node ${node}. Name that as the host.`,
  );
}

/**
 * A swarm's machines. A manager can neither put an image or a file on a node nor read one from it, so each node's
 * own engine is reached as well, when it is first needed.
 */
export class Nodes {
  private readonly machines = new Map<string, Promise<Host>>();
  private readonly broken = new WeakSet<Host>();
  private listed?: { at: number; nodes: Promise<SwarmNode[]> };
  private open?: Promise<Node[]>;

  constructor(
    readonly manager: Manager,
    private readonly dial: Dial,
  ) {}

  /** Those that can take a process, the manager first. It is settled once, so that an `up` sees one swarm. */
  usable(): Promise<Node[]> {
    this.open ??= this.findUsable();
    return this.open;
  }

  async otherManagers(): Promise<string[]> {
    const managers = (await this.list()).filter(({ ManagerStatus }) => ManagerStatus);
    return managers.map(({ ID }) => ID).filter((id) => id !== this.manager.id);
  }

  /** Runs `work` on a node's engine. It throws a `NodeLostError` if the node is, or goes, out of reach. */
  async on<T>(id: string | undefined, work: (machine: Host) => Promise<T>): Promise<T> {
    const machine = await this.reach(id);
    try {
      return await work(machine);
    } catch (error) {
      throw await this.explain(machine, error);
    }
  }

  /** As `on`, but gives the error of a lost node in place of throwing it. */
  async attempt<T>(id: string | undefined, work: (machine: Host) => Promise<T>): Promise<T | NodeLostError> {
    try {
      return await this.on(id, work);
    } catch (error) {
      if (error instanceof NodeLostError) return error;
      throw error;
    }
  }

  /** Runs `work` on every node that is within reach, and says why each of the others is not. */
  async onAll(work: (machine: Host) => Promise<unknown>): Promise<Map<string, NodeLostError>> {
    const lost = new Map<string, NodeLostError>();
    const visit = async ({ ID }: SwarmNode) => {
      const outcome = await this.attempt(ID, work);
      if (outcome instanceof NodeLostError) lost.set(ID, outcome);
    };
    await Promise.all((await this.list()).map(visit));
    return lost;
  }

  async reach(id = this.manager.id): Promise<Host> {
    if (id === this.manager.id) return this.manager.machine;
    const node = (await this.list()).find(({ ID }) => ID === id);
    if (!node) throw new NodeLostError(`The node ${id} is no longer in the swarm.`);
    if (node.Status.State !== 'ready') throw new NodeLostError(`The node ${nameOf(node)} is down.`);
    const connecting = this.machines.get(id) ?? this.connect(node);
    this.machines.set(id, connecting);
    const machine = await connecting;
    if (!this.broken.has(machine)) return machine;
    if (this.machines.get(id) === connecting) this.machines.delete(id);
    return this.reach(id);
  }

  /** The error to report for one that came of using a node. A connection that broke is made anew the next time. */
  async explain(machine: Host, error: unknown): Promise<unknown> {
    const isBreak = error instanceof ConnectionLostError || error instanceof NoAnswerError;
    if (!isBreak || machine === this.manager.machine) return error;
    this.broken.add(machine);
    await machine.engine.close();
    return new NodeLostError(error.message, { cause: error });
  }

  async close(): Promise<void> {
    const opened = await Promise.allSettled(this.machines.values());
    const others = opened.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
    await Promise.all([this.manager.machine, ...others].map(({ engine }) => engine.close()));
  }

  private list(): Promise<SwarmNode[]> {
    if (!this.listed || Date.now() - this.listed.at > LIST_KEPT_MS)
      this.listed = { at: Date.now(), nodes: listNodes(this.manager.machine.engine) };
    return this.listed.nodes;
  }

  private async connect(node: SwarmNode): Promise<Host> {
    try {
      const engine = await this.dial({
        destination: node.Spec.Labels?.[HOST_LABEL],
        address: addressOf(node),
      });
      return await this.checked(node, engine);
    } catch (cause) {
      if (!(cause instanceof StubctlError)) throw cause;
      setTimeout(() => this.machines.delete(node.ID), FAILURE_KEPT_MS).unref();
      throw new NodeLostError(`The node ${nameOf(node)} is out of reach. ${cause.message}`, { cause });
    }
  }

  /** From here, a node's private address may well be another machine's. */
  private async checked({ ID }: SwarmNode, engine: Engine): Promise<Host> {
    try {
      const { Swarm } = await engine.call((docker) => docker.info());
      if (Swarm?.NodeID === ID) return hostOf(engine, this.manager.machine.progress);
      throw new StubctlError(
        `${engine.link.label} is another machine. Name the right one in its label "${HOST_LABEL}".`,
      );
    } catch (error) {
      await engine.close();
      throw error;
    }
  }

  private async findUsable(): Promise<Node[]> {
    const { manager } = this;
    const rank = (node: SwarmNode) => (node.ID === manager.id ? '' : nameOf(node));
    const active = (await this.list()).filter(takesTasks).sort((a, b) => rank(a).localeCompare(rank(b)));
    const reached = active.map(async ({ ID: id }) => {
      const host = await this.attempt(id, async ({ engine }) => engine.link.remoteHost ?? manager.host);
      if (typeof host === 'string') return [{ id, host }];
      manager.machine.progress.note(`Going on without a node. ${host.message}`);
      return [];
    });
    const usable = (await Promise.all(reached)).flat();
    if (usable.length > 0) return usable;
    throw new StubctlError(
      'No node of the swarm can take a stub. "docker node ls" must show one as Ready and Active.',
    );
  }
}
