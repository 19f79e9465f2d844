import { formatDuration } from '../../base/units.js';
import type { EnvironmentView, StubView } from '../views.js';
import { Vitals } from './live/vitals.js';
import { Badge, StubBadges } from './parts/badges.js';
import { Endpoints } from './parts/endpoints.js';
import { Icon, iconOfKind } from './parts/icons.js';
import { Empty } from './parts/states.js';
import { kindOf } from './parts/text.js';
import { linkTo } from './state/route.js';

const PULSE = { seconds: 60, height: 40 };

function Pulse({ rates }: { rates: number[] }) {
  const top = Math.max(...rates) * 1.1 || 1;
  const start = PULSE.seconds - rates.length;
  const path = `M${rates.map((rate, n) => `${start + n + 1} ${PULSE.height * (1 - rate / top)}`).join('L')}`;
  return (
    <svg
      class="pulse main"
      viewBox={`1 0 ${PULSE.seconds - 1} ${PULSE.height + 1}`}
      preserveAspectRatio="none"
      role="img"
      aria-label="The rate over the last minute"
    >
      <path class="grid" d={`M0 ${PULSE.height}H${PULSE.seconds}`} />
      {rates.length > 0 && <path class="area" d={`${path}V${PULSE.height}H${start + 1}Z`} />}
      {rates.length > 0 && <path class="line" d={path} />}
    </svg>
  );
}

function StubCard({ stub }: { stub: StubView }) {
  const remark = stub.reason ?? stub.saturated.at(-1)?.why ?? stub.note;
  return (
    <article class={`card padded stack stub ${stub.verdict}`} aria-label={stub.name}>
      <header class="row">
        <span class="tile">
          <Icon name={iconOfKind(stub.kind)} />
        </span>
        <div class="grow">
          <h2 class="clip">
            <a href={linkTo(stub.name)}>{stub.name}</a>
          </h2>
          <small>{kindOf(stub)}</small>
        </div>
        <StubBadges stub={stub} />
      </header>
      {stub.measured && <Vitals now={stub.now} only={['Rate', 'p99', 'Busy']} />}
      {stub.measured && <Pulse rates={stub.pulse} />}
      {remark && <p class="soft small">{remark}</p>}
      {Boolean(stub.changed?.length) && (
        <p>
          <Badge tone="warn">changed: {stub.changed?.map(({ key }) => key).join(', ')}</Badge>
        </p>
      )}
      <Endpoints stub={stub} />
    </article>
  );
}

function headlineOf(stubs: StubView[]): { tone: 'good' | 'bad'; text: string } {
  const names = (fits: (stub: StubView) => boolean) =>
    stubs.flatMap((stub) => (fits(stub) ? stub.name : [])).join(', ');
  const [failed, saturated] = [
    names(({ state }) => state === 'failed'),
    names(({ verdict }) => verdict === 'saturated'),
  ];
  const troubles = [failed && `Failed: ${failed}.`, saturated && `Saturated: ${saturated}.`].filter(Boolean);
  return troubles.length > 0
    ? { tone: 'bad', text: troubles.join(' ') }
    : { tone: 'good', text: 'Every stub has kept up.' };
}

function expiryOf(expiresAt: string): string {
  const leftMs = Date.parse(expiresAt) - Date.now();
  return leftMs > 0 ? `stops in ${formatDuration(leftMs)}` : 'expired';
}

export function Overview({ environment }: { environment: EnvironmentView }) {
  const { name, runtime, host, owner, expiresAt, stubs } = environment;
  const { tone, text } = headlineOf(stubs);
  const facts = [
    host ? `${runtime} on ${host}` : `${runtime} runtime`,
    owner,
    expiresAt && expiryOf(expiresAt),
  ];
  return (
    <>
      <header class="row wrap">
        <div class="grow">
          <h1>{name}</h1>
          <p class="soft">{facts.filter(Boolean).join(' · ')}</p>
        </div>
        <p class={`headline ${tone}`} role="status">
          <Icon name={tone === 'good' ? 'check' : 'alert'} />
          {text}
        </p>
      </header>
      {stubs.length === 0 && <Empty title="No stub runs">Start some with "stubctl up".</Empty>}
      <div class="stubs">
        {stubs.map((stub) => (
          <StubCard key={stub.name} stub={stub} />
        ))}
      </div>
    </>
  );
}
