import { randomInt } from 'node:crypto';
import { StubctlError } from '../base/errors.js';
import type { Needs, PortNeed } from '../stubs/needs.js';
import type { AssignedPort, EnvironmentRecord, StubRecord } from './record.js';
import { replicasOf } from './replicas.js';
import { PortBusyError, type Runtime } from './runtime.js';

/** Below every system's ephemeral range, so that no outgoing connection takes a port while its stub restarts. */
const AUTO_RANGE = { from: 20_000, to: 30_000 };
const MOST_DRAWS = 200;
/** Prime to the range's size, so that every port has its turn before any has a second. */
const STRIDE = 7919;

let lastDrawn = randomInt(AUTO_RANGE.from, AUTO_RANGE.to);

/** Environments that one process starts at once cannot see each other's ports yet, and must not draw the same. */
function drawPort(): number {
  lastDrawn = AUTO_RANGE.from + ((lastDrawn - AUTO_RANGE.from + STRIDE) % (AUTO_RANGE.to - AUTO_RANGE.from));
  return lastDrawn;
}

export function portsOf(stub: StubRecord): number[] {
  return replicasOf(stub).flatMap(({ ports, controlPort }) => [
    ...Object.values(ports).map(({ number }) => number),
    ...(controlPort ? [controlPort] : []),
  ]);
}

export function fixedPorts(stubs: Needs[]): number[] {
  const needs = stubs.flatMap(({ ports = {} }) => Object.values(ports));
  return needs.flatMap(({ number }) => (number === 'auto' ? [] : [number]));
}

/** Hands out host ports during one `up`. */
export class PortDealer {
  private readonly spoken: Set<number>;

  constructor(
    private readonly runtime: Pick<Runtime, 'portHolder'>,
    /** All on the runtime. A stopped stub's ports are avoided too, so that it gets them back. */
    private readonly environments: EnvironmentRecord[],
    private readonly fixed: number[],
  ) {
    const recorded = environments.flatMap(({ stubs }) => Object.values(stubs).flatMap(portsOf));
    this.spoken = new Set([...recorded, ...fixed]);
  }

  /** `former` is the port that it had, which it keeps if it can. */
  async deal(address: string, { number, inside }: PortNeed, former?: number): Promise<AssignedPort> {
    if (number === 'auto') return { number: await this.auto(address, former), inside };
    const holder = await this.runtime.portHolder(address, number);
    if (holder === undefined) return { number, inside };
    const fix = 'Stop that, or give this stub another port, or auto.';
    throw new PortBusyError(`Port ${number} is taken by ${this.stubOn(number) ?? holder}. ${fix}`);
  }

  async auto(address: string, former?: number): Promise<number> {
    const isFree = async (port: number) => (await this.runtime.portHolder(address, port)) === undefined;
    if (former !== undefined && !this.fixed.includes(former) && (await isFree(former))) return former;
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const port = drawPort();
      if (this.spoken.has(port)) continue;
      this.spoken.add(port);
      if (await isFree(port)) return port;
    }
    throw new StubctlError(
      `Found no free port from ${AUTO_RANGE.from} to ${AUTO_RANGE.to}. Take unused environments down.`,
    );
  }

  private stubOn(port: number): string | undefined {
    for (const { name, owner, stubs } of this.environments) {
      const [stub] =
        Object.entries(stubs).find(([, record]) => !record.stopped && portsOf(record).includes(port)) ?? [];
      if (stub !== undefined) return `the stub "${stub}" of the environment "${name}" (owner: ${owner})`;
    }
    return undefined;
  }
}
