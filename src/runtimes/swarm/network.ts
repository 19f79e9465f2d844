import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../docker/engine/engine.js';
import { EngineError, unlessGone } from '../docker/engine/errors.js';
import { disconnectGuests, ensureNetwork, networksOf } from '../docker/network.js';
import type { Nodes } from './nodes.js';
import { networkName } from './spec/names.js';

const RETRY = { attempts: 50, everyMs: 100 };

/** Attachable, so that a system under test can join with "docker run". */
export function ensureOverlay(nodes: Nodes, scope: string, subnet: string | undefined): Promise<void> {
  const shape = { Name: networkName(scope), Driver: 'overlay', Attachable: true };
  const remove = () => removeOverlay(nodes, scope);
  return ensureNetwork(nodes.manager.machine.engine, scope, subnet, { shape, remove });
}

/** A task lets go of the network a moment after it has ended. */
async function removeOnceFree(manager: Engine, id: string): Promise<void> {
  for (let left = RETRY.attempts; ; left--) {
    try {
      return void (await unlessGone(manager.call((docker) => docker.getNetwork(id).remove())));
    } catch (error) {
      if (left === 0 || !(error instanceof EngineError) || !/in use by task/.test(error.reason)) throw error;
      await sleep(RETRY.everyMs);
    }
  }
}

export async function removeOverlay(nodes: Nodes, scope: string): Promise<void> {
  const { engine: manager } = nodes.manager.machine;
  for (const { Id } of await networksOf(manager, scope)) {
    await nodes.onAll(({ engine }) => disconnectGuests(engine, Id));
    await removeOnceFree(manager, Id);
  }
}
