import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, StubctlError, UsageError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { formatDuration } from '../../base/units.js';
import type { SshOptions } from '../ssh/connect.js';
import { type Driver, type Machine, type Order, type Shape, UncertainOrderError } from './driver.js';
import { type BootOptions, FirstBoot } from './first-boot.js';
import { firstHostKey, loginKey } from './keys.js';

const HOST_NAME = /^[a-z]([a-z\d-]{0,61}[a-z\d])?$/i;
const POLL_MS = 2000;
const SEARCHES = 30;

export interface HostRequest extends Partial<Shape> {
  name?: string;
  owner: string;
  timeoutMs: number;
  pollMs?: number;
}

async function checkName(driver: Driver, name: string, signal: AbortSignal): Promise<void> {
  if (!HOST_NAME.test(name)) {
    throw new UsageError(
      `"${name}" cannot name a host. Use up to 63 letters, digits and dashes, with a letter first.`,
    );
  }
  const twin = (await driver.list(signal)).find((machine) => machine.name === name);
  if (twin)
    throw new StubctlError(`${twin.owner} already has a host named "${name}". See "stubctl host list".`);
}

/** Ordering again could buy a second machine, so a lost answer is searched for, even after Ctrl-C. */
async function place(
  driver: Driver,
  order: Order,
  { signal, progress, pollMs }: BootOptions,
): Promise<Machine> {
  try {
    return await driver.create(order, signal);
  } catch (error) {
    if (!(error instanceof UncertainOrderError)) throw error;
    progress.note(`${error.message} Looking for ${order.name}, in case it was made.`);
    for (let search = 0; search < SEARCHES; search++) {
      const machines = await driver.list().catch((failure) => progress.working(messageOf(failure)));
      const made = machines?.find(({ ticket }) => ticket === order.ticket);
      if (made) return made;
      await sleep(pollMs);
    }
    progress.note(`${order.name} was not found. If "stubctl host list" shows it later, destroy it.`);
    throw error;
  }
}

/** Speaks through notes, because the error that is shown is the one that led here. */
async function abandon(driver: Driver, machine: Machine, progress: Progress): Promise<void> {
  const command = `"stubctl host destroy ${machine.id}"`;
  progress.note(`Destroying ${machine.name}, which is not ready. If this is cut short, run ${command}.`);
  try {
    await driver.destroy(machine);
    progress.note(`Destroyed ${machine.name}.`);
  } catch (error) {
    progress.note(`${machine.name} still exists, and costs money. Run ${command}. ${messageOf(error)}`);
  }
}

async function orderAndBoot(
  driver: Driver,
  wanted: Omit<Order, 'cloudConfig'>,
  timeoutMs: number,
  options: BootOptions,
): Promise<Machine> {
  const { hostKey, cloudConfig } = firstHostKey();
  const timeout = AbortSignal.timeout(timeoutMs);
  const limited = { ...options, signal: AbortSignal.any([options.signal, timeout]) };
  const boot = new FirstBoot(driver, limited);
  let machine: Machine | undefined;
  try {
    machine = await place(driver, { ...wanted, cloudConfig }, limited);
    return await boot.complete(machine, hostKey);
  } catch (error) {
    const late = `${wanted.name} was not ready in ${formatDuration(timeoutMs)}.`;
    const reason = timeout.aborted ? new StubctlError(machine ? `${late} ${boot.obstacle}` : late) : error;
    if (machine) await abandon(driver, machine, options.progress);
    throw reason;
  }
}

/** Gives a machine that runs Docker and whose key is in known_hosts, or else leaves none. */
export async function createHost(
  driver: Driver,
  request: HostRequest,
  options: SshOptions & { signal: AbortSignal },
): Promise<Machine> {
  const { defaults } = driver;
  const ticket = randomBytes(8).toString('hex');
  const { name = `stubs-${ticket.slice(0, 6)}`, owner, timeoutMs, pollMs = POLL_MS } = request;
  const { size = defaults.size, region = defaults.region, image = defaults.image } = request;
  await checkName(driver, name, options.signal);
  const order = { name, owner, ticket, size, region, image, loginKey: await loginKey(options) };
  options.progress.working(`Ordering ${name}: ${size} in ${region}, with ${image}`);
  return orderAndBoot(driver, order, timeoutMs, { ...options, pollMs });
}
