// Pure: what a stub's replicas say, as one answer.
import type { Load, Stats } from '../worker/spec.js';

function add(one: Stats[string], other: Stats[string]): Stats[string] {
  // A share of a rate is seldom exact in binary.
  if (typeof one === 'number' && typeof other === 'number') return Number((one + other).toFixed(6));
  if (typeof one === 'object' && typeof other === 'object') return totalStats([one, other]);
  return one ?? other;
}

/** Numbers add up. Of anything else the first stands. */
export function totalStats(all: Stats[]): Stats {
  const total = new Map<string, Stats[string]>();
  for (const [name, value] of all.flatMap(Object.entries)) total.set(name, add(total.get(name), value));
  return Object.fromEntries(total);
}

/** Work adds up, and strain is that of the worst. */
export function totalLoad(loads: Load[]): Load | undefined {
  if (loads.length === 0) return undefined;
  const delays = loads.flatMap(({ addedP99Ms }) => addedP99Ms ?? []);
  return {
    perSecond: loads.reduce((sum, { perSecond }) => sum + perSecond, 0),
    addedP99Ms: delays.length > 0 ? Math.max(...delays) : undefined,
    busy: Math.max(...loads.map(({ busy }) => busy)),
    backlog: loads.reduce((sum, { backlog }) => sum + backlog, 0),
    saturated: loads.some(({ saturated }) => saturated),
  };
}
