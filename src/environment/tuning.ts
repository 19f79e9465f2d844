import { inEffect, type KeyLayers, type Tuning } from '../worker/tuner.js';

export interface TunedKey {
  value: unknown;
  changed: boolean;
  /** When a temporary value ends. */
  until?: string;
}

/** A key that the manifest leaves out shows its default. */
export function shownValue(layers: KeyLayers): unknown {
  const { written, value } = inEffect(layers);
  return written ?? (typeof value === 'object' ? null : (value ?? null));
}

export function tuningAsJson(tuning: Tuning): Record<string, TunedKey> {
  const entries = Object.entries(tuning).map(([key, layers]) => {
    const { lasting, temporary } = layers;
    const until = temporary && new Date(temporary.until).toISOString();
    return [key, { value: shownValue(layers), changed: Boolean(lasting ?? temporary), until }];
  });
  return Object.fromEntries(entries);
}
