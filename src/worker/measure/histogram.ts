/** `[bucket, count]` for the buckets that are not empty, in order. Plain JSON, and exact to add up. */
export type Distribution = [bucket: number, count: number][];

/** Each bucket is 4.4% wider than the last. Stored samples depend on these two numbers. */
const PER_DOUBLING = 16;
const SMALLEST_MS = 2 ** -7;
/** Up to 37 hours. */
const BUCKETS = 34 * PER_DOUBLING + 1;

/** Bucket 0 stands for no time at all. */
export function upperBoundMs(bucket: number): number {
  return bucket === 0 ? 0 : SMALLEST_MS * 2 ** (bucket / PER_DOUBLING);
}

export class Histogram {
  private readonly counts = new Float64Array(BUCKETS);

  record(ms: number): void {
    const bucket = ms > SMALLEST_MS ? Math.ceil(Math.log2(ms / SMALLEST_MS) * PER_DOUBLING) : 0;
    this.count(Math.min(bucket, BUCKETS - 1), 1);
  }

  add(distribution: Distribution): void {
    for (const [bucket, count] of distribution) this.count(bucket, count);
  }

  /** Gives what was recorded, and starts over. */
  take(): Distribution {
    const distribution: Distribution = [];
    this.counts.forEach((count, bucket) => {
      if (count > 0) distribution.push([bucket, count]);
    });
    this.counts.fill(0);
    return distribution;
  }

  private count(bucket: number, more: number): void {
    this.counts[bucket] = (this.counts[bucket] ?? 0) + more;
  }
}

export function sumOf(distributions: Distribution[]): Distribution {
  const counts = new Map<number, number>();
  for (const distribution of distributions) {
    for (const [bucket, count] of distribution) counts.set(bucket, (counts.get(bucket) ?? 0) + count);
  }
  return [...counts].sort(([a], [b]) => a - b);
}

export function countOf(distribution: Distribution): number {
  return distribution.reduce((sum, [, count]) => sum + count, 0);
}

/** The middle of a bucket, which is within 2.2% of anything in it. */
export function middleMs(bucket: number): number {
  return bucket === 0 ? 0 : upperBoundMs(bucket - 0.5);
}

/** `share` is from 0 to 1. Undefined if nothing was recorded. */
export function quantileMs(distribution: Distribution, share: number): number | undefined {
  let left = share * countOf(distribution);
  const found = distribution.find(([, count]) => {
    left -= count;
    return left <= 0;
  });
  return found && middleMs(found[0]);
}
