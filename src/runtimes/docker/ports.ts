import { StubctlError } from '../../base/errors.js';
import { PortBusyError } from '../../environment/runtime.js';
import type { Engine } from './engine/engine.js';
import { EngineError } from './engine/errors.js';
import { listedName } from './engine/objects.js';

const EVERYWHERE = ['', '0.0.0.0', '::'];
const BUSY = /port is already allocated|address already in use|ports are not available/i;
const FOREIGN_ADDRESS = /cannot assign requested address/i;
/** Every engine names the host's side first. */
const ADDRESS_AND_PORT = /(\d+\.\d+\.\d+\.\d+|\[[\da-f:]*\]|::):(\d+)/i;

function overlap(one: string, other = ''): boolean {
  return one === other || EVERYWHERE.includes(one) || EVERYWHERE.includes(other);
}

/** What is wrong with a binding, from the engine's words for a failed start. */
export function bindingFailure(reason: string): { busy: boolean; address: string; port: number } | undefined {
  const [, address, port] = ADDRESS_AND_PORT.exec(reason) ?? [];
  const foreign = FOREIGN_ADDRESS.test(reason);
  if (!address || !(foreign || BUSY.test(reason))) return undefined;
  return { busy: !foreign, address, port: Number(port) };
}

/** Who has which port. The engine knows its containers' ports, and the host's own show when a start fails. */
export class HostPorts {
  private readonly refused = new Map<number, string>();

  constructor(private readonly engine: Engine) {}

  async holder(address: string, port: number): Promise<string | undefined> {
    const running = await this.engine.call((docker) => docker.listContainers());
    const container = running.find(({ Ports }) =>
      Ports?.some(
        ({ PublicPort, IP, Type }) => PublicPort === port && Type === 'tcp' && overlap(address, IP),
      ),
    );
    return container ? `the container ${listedName(container)}` : this.refused.get(port);
  }

  /** The error to report for a start that failed. */
  async explain(error: unknown): Promise<unknown> {
    const failure = error instanceof EngineError ? bindingFailure(error.reason) : undefined;
    if (!failure) return error;
    const { link } = this.engine;
    const { busy, address, port } = failure;
    const machine = link.remoteHost ?? 'this machine';
    if (!busy) return new StubctlError(`${address} is no address of ${machine}. Change "bind".`);
    const program = await link.listenerOn(port);
    const holder =
      (await this.holder(address, port)) ??
      `${program ? `the program "${program}"` : 'another program'} on ${machine}`;
    this.refused.set(port, holder);
    return new PortBusyError(`Port ${port} is taken by ${holder}.`);
  }
}
