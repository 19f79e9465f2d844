import { formatRate, formatShare } from '../../../base/units.js';
import type { StubView } from '../../views.js';
import { Badge, toneOf } from '../parts/badges.js';
import { Endpoints } from '../parts/endpoints.js';

export function Replicas({ stub: { replicas = [] } }: { stub: StubView }) {
  return (
    <div class="charts">
      {replicas.map(({ replica, host, state, load, endpoints }) => (
        <section key={replica} class="card padded stack close" aria-label={`Replica ${replica}`}>
          <header class="row tight">
            <h3 class="grow clip">
              Replica {replica} <small>on {host}</small>
            </h3>
            <Badge tone={toneOf(state)}>{state}</Badge>
            {load?.saturated && <Badge tone="bad">saturated</Badge>}
          </header>
          {load && <p class="soft">{`${formatRate(load.perSecond)}, ${formatShare(load.busy)} busy`}</p>}
          <Endpoints stub={{ name: `replica ${replica}`, endpoints }} />
        </section>
      ))}
    </div>
  );
}
