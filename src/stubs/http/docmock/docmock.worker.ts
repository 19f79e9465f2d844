import type { StartWorker } from '../../../worker/worker.js';
import type { HttpConfig, Tuning } from '../config.js';
import { start as startHttp } from '../http.worker.js';
import { countInRedis, type RedisAddress } from './redis.js';

export interface DocmockConfig {
  http: HttpConfig;
  redis?: RedisAddress;
}

/** An `http` stub that also counts in Redis. */
export const start: StartWorker<DocmockConfig, Tuning> = async ({ http, redis }, context) => {
  const worker = await startHttp(http, context);
  const stopCounting = redis && countInRedis(redis, () => context.meter.counts.done, context.log);
  return {
    ...worker,
    async stop() {
      await worker.stop();
      await stopCounting?.();
    },
  };
};
