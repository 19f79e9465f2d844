import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LogOptions, ProcessId } from '../../environment/runtime.js';
import type { Engine } from '../docker/engine/engine.js';
import { readLog } from '../docker/logs.js';
import type { Services } from './services.js';
import { hasEnded } from './spec/state.js';

const ASK_AGAIN_MS = 250;

/**
 * A process's log is those of its containers, one for each start. They are read from the node, since Swarm's own
 * service logs wait for ever for one that is down.
 */
export class ProcessLog {
  constructor(
    private readonly node: Engine,
    private readonly services: Services,
    private readonly id: ProcessId,
  ) {}

  async *lines({ tail, follow }: LogOptions): AsyncGenerator<string> {
    const containers = await this.containers();
    const newest = containers.at(-1);
    // Following reads the newest anew, so its lines only count against the tail here.
    yield* this.earlier(containers, tail, follow ? newest : undefined);
    if (!follow) return;
    setMaxListeners(0, follow);
    if (newest) yield* this.followed(newest, { tail, follow });
    const seen = new Set(containers);
    while (!follow.aborted && (await this.services.exists(this.id))) {
      const next = (await this.containers()).find((container) => !seen.has(container));
      if (next) {
        seen.add(next);
        yield* this.followed(next, { follow });
      } else await sleep(ASK_AGAIN_MS);
    }
  }

  private async *earlier(containers: string[], tail: number | undefined, leftOut?: string) {
    if (tail === undefined) {
      for (const container of containers) if (container !== leftOut) yield* readLog(this.node, container, {});
      return;
    }
    const lines: [container: string, line: string][] = [];
    for (const container of containers) {
      for await (const line of readLog(this.node, container, { tail })) lines.push([container, line]);
    }
    for (const [container, line] of lines.slice(Math.max(0, lines.length - tail)))
      if (container !== leftOut) yield line;
  }

  private followed(container: string, options: LogOptions): AsyncIterable<string> {
    const isOver = async () => {
      const tasks = await this.services.tasksOf(this.id);
      return !tasks.some((task) => task.Status.ContainerStatus?.ContainerID === container && !hasEnded(task));
    };
    return readLog(this.node, container, { ...options, isOver });
  }

  private async containers(): Promise<string[]> {
    const tasks = await this.services.tasksOf(this.id);
    return tasks.flatMap(({ Status }) => Status.ContainerStatus?.ContainerID || []);
  }
}
