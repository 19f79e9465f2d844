import { StubctlError } from '../../base/errors.js';

export interface Shape {
  size: string;
  region: string;
  image: string;
}

export interface Order extends Shape {
  name: string;
  owner: string;
  /** Unique to this order, and kept with the machine, so that it can be found if the answer is lost. */
  ticket: string;
  /** "TYPE BASE64" of the key that root logs in with. */
  loginKey: string;
  cloudConfig: string;
}

export interface Machine {
  id: string;
  name: string;
  owner: string;
  ticket: string;
  state: 'starting' | 'running' | 'off';
  /** Its public IPv4 address, once it has one. */
  address?: string;
  size: string;
  region: string;
  createdAt: string;
  dollarsPerHour?: number;
}

/** The provider may or may not have carried out the order. */
export class UncertainOrderError extends StubctlError {}

/** A cloud provider. It sees only the machines that stubctl made. */
export interface Driver {
  name: string;
  defaults: Shape;
  /** Places the order once. `signal` stops it only while no machine can have come of it. */
  create(order: Order, signal: AbortSignal): Promise<Machine>;
  find(id: string, signal: AbortSignal): Promise<Machine | undefined>;
  list(signal?: AbortSignal): Promise<Machine[]>;
  /** A machine that is already gone is no error. */
  destroy(machine: Machine): Promise<void>;
}

export function urlOf({ address }: Machine): string | undefined {
  return address && `ssh://root@${address}`;
}
