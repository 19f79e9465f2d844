import type { ContainerStats } from 'dockerode';
import type { Usage } from '../../environment/runtime.js';
import type { Engine } from './engine/engine.js';
import { unlessGone } from './engine/errors.js';

/** An engine without control groups, as a rootless one may be, leaves figures out. */
function usageFrom({ cpu_stats: cpu, memory_stats: memory }: ContainerStats, limitBytes = 0): Usage {
  const { periods = 0, throttled_periods: throttled = 0 } = cpu.throttling_data ?? {};
  // The cache that the kernel can drop, by its name in each version of control groups. "docker stats" omits it too.
  const cacheBytes = memory.stats?.total_inactive_file ?? memory.stats?.inactive_file ?? 0;
  return {
    cpuSeconds: cpu.cpu_usage.total_usage / 1e9,
    throttledShare: periods > 0 ? throttled / periods : 0,
    memoryBytes: Math.max(0, (memory.usage ?? 0) - cacheBytes),
    memoryLimitBytes: limitBytes || undefined,
  };
}

export function usageOf(engine: Engine, name: string): Promise<Usage | undefined> {
  const measuring = engine.call(async (docker) => {
    const container = docker.getContainer(name);
    const { State, HostConfig } = await container.inspect();
    if (State.Status !== 'running') return undefined;
    return usageFrom(await container.stats({ stream: false, 'one-shot': true }), HostConfig.Memory);
  });
  return unlessGone(measuring);
}
