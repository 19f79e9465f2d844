import { useState } from 'preact/hooks';
import { formatBytes, formatShare } from '../../../base/units.js';
import { clockTime, saturationText } from '../../../report/cells.js';
import { CHARTS } from '../../../report/html/charts.js';
import type { StubReport } from '../../../report/report.js';
import { Choice } from '../parts/choice.js';
import { Facts } from '../parts/content.js';
import { Empty, Loaded, Notice } from '../parts/states.js';
import { stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { LiveChart } from './chart.js';
import { Controls } from './controls.js';
import { Counters } from './counters.js';
import { Replicas } from './replicas.js';
import { Vitals } from './vitals.js';

const SPANS_MS = { '1 min': 60_000, '5 min': 300_000, '15 min': 900_000, 'Whole run': 0 };
const MOST_EVENTS = 8;

function Charts({ report }: { report: StubReport }) {
  if (report.series.length === 0)
    return <Empty title="Nothing is measured">A worker takes a sample each second.</Empty>;
  return (
    <div class="charts">
      {CHARTS.map((chart) => (
        <LiveChart key={chart.title} chart={chart} report={report} />
      ))}
    </div>
  );
}

function Asides({ report: { events, server } }: { report: StubReport }) {
  const latest = events.slice(-MOST_EVENTS).reverse();
  return (
    <>
      {server && (
        <section class="card padded stack counters">
          <h3>Its container</h3>
          <Facts
            rows={[
              ['CPU time', `${server.cpuSeconds.toFixed(1)} s`],
              ['throttled', formatShare(server.throttledShare)],
              ['memory', formatBytes(server.memoryBytes)],
            ]}
          />
        </section>
      )}
      {latest.length > 0 && (
        <section class="card padded stack events">
          <h3>Changes</h3>
          <Facts rows={latest.map(({ at, text }) => [clockTime(at), text])} />
        </section>
      )}
    </>
  );
}

export function Live({ stub, readOnly }: PageProps) {
  const [spanMs, setSpanMs] = useState(SPANS_MS['5 min']);
  const report = usePoll<StubReport>(stubPath(stub.name, '/report', { spanMs }), {
    everyMs: 1000,
    smooth: true,
  });
  const { lastError, ...counters } = stub.stats;
  const [saturation, ...earlier] = stub.saturated.toReversed();
  const stats = { ...counters, ...(stub.restarts > 0 && { restarts: stub.restarts }) };
  return (
    <div class="live">
      <div class="stack">
        {saturation && (
          <Notice tone="bad">
            {saturationText(saturation)} {earlier.length > 0 && `Earlier times: ${earlier.length}.`}
          </Notice>
        )}
        {lastError && <Notice tone="warn">Last error: {String(lastError)}</Notice>}
        {stub.note && <Notice tone="plain">{stub.note}</Notice>}
        <section class="card padded row wrap" aria-label="Now">
          <Vitals now={stub.now} />
          <Choice label="Time shown" options={SPANS_MS} value={spanMs} choose={setSpanMs} />
        </section>
        <Loaded from={report}>{(data) => <Charts report={data} />}</Loaded>
        {stub.replicas && <Replicas stub={stub} />}
      </div>
      <div class="stack">
        {stub.measured && stub.state !== 'stopped' && <Controls stub={stub} readOnly={readOnly} />}
        {report.data && <Asides report={report.data} />}
        {Object.keys(stats).length > 0 && (
          <section class="card padded stack counters">
            <h3>Counters</h3>
            <Counters stats={stats} />
          </section>
        )}
      </div>
    </div>
  );
}
