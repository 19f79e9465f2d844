import { formatDuration } from '../base/units.js';
import { shownValue } from '../environment/tuning.js';
import type { Tuning } from '../worker/tuner.js';
import { table } from './table.js';

/** As it would be typed in a manifest. */
export function writtenValue(value: unknown): string {
  if (value === undefined || value === null) return 'none';
  if (Array.isArray(value)) return `[${value.map(writtenValue).join(', ')}]`;
  if (typeof value !== 'object') return String(value);
  return `{ ${Object.entries(value)
    .map(([key, inner]) => `${key}: ${writtenValue(inner)}`)
    .join(', ')} }`;
}

export const timeLeft = (until: number) => `for ${formatDuration(Math.max(0, until - Date.now()))} more`;

export function tuningView(tuning: Tuning): string {
  const rows = Object.entries(tuning).map(([key, layers]) => {
    const { lasting, temporary } = layers;
    return [
      key,
      writtenValue(shownValue(layers)),
      temporary ? `set, ${timeLeft(temporary.until)}` : lasting ? 'set' : 'manifest',
    ];
  });
  return rows.length > 0
    ? table(['KEY', 'VALUE', 'FROM'], rows)
    : 'This stub has nothing that can change while it runs.';
}
