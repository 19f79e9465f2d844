import type { Progress } from '../../base/progress.js';
import type { Driver } from './driver.js';

/** Each driver is loaded only when it is asked for. */
export const providers = {
  digitalocean: async (progress) => (await import('./digitalocean/driver.js')).digitalOcean(progress),
} satisfies Record<string, (progress: Progress) => Promise<Driver>>;

export type Provider = keyof typeof providers;
