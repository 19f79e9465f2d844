import { messageOf, StubctlError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { SshOptions } from '../ssh/connect.js';
import type { Driver, Machine } from './driver.js';
import { forgetHostKey } from './keys.js';

export interface DestroyRequest {
  /** A name or an id. */
  host: string;
  owner: string;
  force?: boolean;
  yes?: boolean;
}

function pick(machines: Machine[], host: string): Machine {
  const matches = machines.filter(({ id, name }) => id === host || name === host);
  const [machine, twin] = matches;
  if (twin) {
    throw new StubctlError(
      `Several hosts are named "${host}". Give an id: ${matches.map(({ id }) => id).join(', ')}.`,
    );
  }
  if (machine) return machine;
  throw new StubctlError(
    `No host that stubctl made is named "${host}". ${suggest(
      host,
      machines.map(({ name }) => name),
    )}`,
  );
}

export async function destroyHost(
  driver: Driver,
  request: DestroyRequest,
  options: SshOptions,
): Promise<Machine> {
  const { progress } = options;
  const machine = pick(await driver.list(), request.host);
  const { name, owner } = machine;
  if (owner !== request.owner && !request.force) {
    throw new StubctlError(
      `The host "${name}" belongs to ${owner}, and you are ${request.owner}. Pass --force to destroy it.`,
    );
  }
  if (!request.yes && (await progress.confirm(`Destroy ${name}, with every environment on it?`)) === false) {
    throw new StubctlError(`${name} was not destroyed.`);
  }
  progress.working(`Destroying ${name}`);
  await driver.destroy(machine);
  await forgetHostKey(machine, options).catch((error) =>
    progress.note(`The key of ${name} stays in known_hosts: ${messageOf(error)}`),
  );
  return machine;
}
