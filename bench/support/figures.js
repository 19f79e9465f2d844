export function percentile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))];
}

export const median = (values) => percentile(values, 0.5);

export async function timeMs(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Runs the contenders in turns, because a machine's speed drifts. Gives each round as `{ name: figure }`. */
export async function inTurns(rounds, contenders) {
  const results = [];
  for (let round = 0; round < rounds; round++) {
    const figures = {};
    for (const [name, measure] of Object.entries(contenders)) figures[name] = await measure();
    console.error(`round ${round + 1}:`, JSON.stringify(figures));
    results.push(figures);
  }
  return results;
}

export const medianOf = (rounds, name) => median(rounds.map((round) => round[name]));

/** Compares within each round. */
export const medianRatio = (rounds, ours, theirs) =>
  median(rounds.map((round) => round[ours] / round[theirs]));
