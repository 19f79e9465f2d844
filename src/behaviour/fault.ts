import type { Random } from './random.js';

/** What every kind's fault has. The kind adds what goes wrong. */
export interface Fault {
  rate: number;
}

/** Gives the fault that strikes the next request, if one does. At most one of a list strikes, each at its own rate. */
export function compileFaults<Kind extends Fault>(
  faults: readonly Kind[] | undefined,
  random: Random,
): () => Kind | undefined {
  if (!faults?.some((fault) => fault.rate > 0)) return () => undefined;
  return () => {
    let draw = random();
    return faults.find((fault) => {
      draw -= fault.rate;
      return draw < 0;
    });
  };
}
