import { quantileMs } from './histogram.js';
import { type Cause, joinStrains, type Sample, type Strain } from './sample.js';

const THRESHOLDS = {
  busy: 0.95,
  /** One piece of work in ten is later than both of these. */
  slow: { addedMs: 100, shareOfAsked: 0.25 },
  /** A collection of garbage or a burst is over sooner than this. */
  lastingMs: 1800,
};

function causesIn(sample: Sample): Cause[] {
  const { addedMs, shareOfAsked } = THRESHOLDS.slow;
  const allowedMs = Math.max(addedMs, shareOfAsked * (quantileMs(sample.asked, 0.5) ?? 0));
  const signs: Record<Cause, boolean> = {
    missed: sample.missed > 0,
    busy: sample.busy >= THRESHOLDS.busy,
    backlog: sample.backlog > (sample.done * 1000) / Math.max(1, sample.to - sample.from),
    slow: (quantileMs(sample.added, 0.9) ?? 0) > allowedMs,
  };
  return (Object.keys(signs) as Cause[]).filter((cause) => signs[cause]);
}

/** Judges one sample after another. Work that was given up counts at once, and any other sign once it lasts. */
export class StrainWatch {
  private streak?: Strain;

  judge(sample: Sample): Strain | undefined {
    const now = { from: sample.from, to: sample.to, causes: causesIn(sample) };
    const before = this.streak;
    const counted = before !== undefined && StrainWatch.counts(before);
    this.streak = now.causes.length > 0 ? joinStrains(before ? [before, now] : [now]) : undefined;
    if (!this.streak || !StrainWatch.counts(this.streak)) return undefined;
    // The sample that confirms a streak speaks for those before it too.
    return counted ? now : this.streak;
  }

  private static counts({ from, to, causes }: Strain): boolean {
    return causes.includes('missed') || to - from >= THRESHOLDS.lastingMs;
  }
}
