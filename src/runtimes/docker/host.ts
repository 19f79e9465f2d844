import type { Progress } from '../../base/progress.js';
import type { Engine } from './engine/engine.js';
import { OpenFileLimit } from './open-files.js';
import { HostPorts } from './ports.js';
import { Relays } from './relay.js';

/** What the environments on one engine share. */
export interface Host {
  engine: Engine;
  ports: HostPorts;
  openFileLimit: OpenFileLimit;
  relays: Relays;
  progress: Progress;
}

export function hostOf(engine: Engine, progress: Progress): Host {
  return {
    engine,
    progress,
    ports: new HostPorts(engine),
    openFileLimit: new OpenFileLimit(engine),
    relays: new Relays(engine),
  };
}
