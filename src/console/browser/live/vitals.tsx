import { formatBytes, formatLatency, formatRate, formatShare } from '../../../base/units.js';
import type { Figures } from '../../../report/report.js';

const latency = (ms: number | undefined) => (ms === undefined ? undefined : formatLatency(ms));

const VITALS = {
  Rate: ({ rate }: Figures) => formatRate(rate.achievedPerSecond),
  p50: (now: Figures) => latency(now.latency.achieved?.p50Ms),
  p99: (now: Figures) => latency(now.latency.achieved?.p99Ms),
  Busy: ({ resources }: Figures) => formatShare(resources.busy),
  Memory: ({ resources }: Figures) => formatBytes(resources.memoryBytes),
};

type Vital = keyof typeof VITALS;

export function Vitals({ now, only = Object.keys(VITALS) as Vital[] }: { now?: Figures; only?: Vital[] }) {
  return (
    <dl class="vitals">
      {only.map((name) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{(now && VITALS[name](now)) ?? '–'}</dd>
        </div>
      ))}
    </dl>
  );
}
