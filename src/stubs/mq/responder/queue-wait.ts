/** With room to take a request, and none for this long, the queue must have been empty. */
const IDLE_MS = 100;
const WINDOW_MS = 250;

/**
 * Tells how long requests stand on their queue, from put times that other machines' clocks gave. Only the growth
 * of their age counts, which cancels a clock's offset, and only the least of late, since a backlog delays them all.
 */
export class QueueWait {
  private usualAgeMs = Number.POSITIVE_INFINITY;
  private least = { before: Number.POSITIVE_INFINITY, now: Number.POSITIVE_INFINITY, untilMs: 0 };
  private last = { atMs: Number.NEGATIVE_INFINITY, leftRoom: true };

  /** `ageMs` is now less the request's put time, and `leftRoom` says whether another could be taken after it. */
  next(ageMs: number, nowMs: number, leftRoom: boolean): number {
    const { least, last } = this;
    const wasEmpty = last.leftRoom && nowMs - last.atMs > IDLE_MS;
    this.last = { atMs: nowMs, leftRoom };
    this.usualAgeMs = wasEmpty ? ageMs : Math.min(this.usualAgeMs, ageMs);
    if (wasEmpty || nowMs >= least.untilMs) {
      this.least = { before: wasEmpty ? ageMs : least.now, now: ageMs, untilMs: nowMs + WINDOW_MS };
    } else least.now = Math.min(least.now, ageMs);
    return Math.min(this.least.before, this.least.now) - this.usualAgeMs;
  }
}
