import type { ComponentType } from 'preact';
import type { StubView } from '../views.js';
import { Mocks } from './http/mocks.js';
import { History, Sequence } from './http/traffic.js';
import { Live } from './live/live.js';
import { Queues } from './mq/queues.js';
import { StubBadges } from './parts/badges.js';
import { Endpoints } from './parts/endpoints.js';
import { Boundary, Notice } from './parts/states.js';
import { kindOf } from './parts/text.js';
import { Buckets } from './s3/buckets.js';
import type { PageProps } from './state/page.js';
import { linkTo, type Route } from './state/route.js';

type Tabs = Record<string, ComponentType<PageProps>>;

const TABS_OF_KIND: Partial<Record<string, Tabs>> = {
  http: { History, Sequence, Mocks },
  s3: { Buckets },
  mq: { Queues },
};

export function StubPage({ stub, route, readOnly }: { stub: StubView; route: Route; readOnly: boolean }) {
  const tabs = Object.entries<Tabs[string]>({ Live, ...TABS_OF_KIND[stub.kind] });
  const [shown, Tab] = tabs.find(([title]) => title.toLowerCase() === route.tab) ?? ['Live', Live];
  const { session, replica } = route.query;
  // Each replica has mocks of its own, which only the manifest can change together.
  const frozen = readOnly || (Tab !== Live && stub.replicas !== undefined);
  return (
    <>
      <header class="row wrap">
        <div class="grow">
          <div class="row">
            <h1 class="clip">{stub.name}</h1>
            <StubBadges stub={stub} />
          </div>
          <p class="soft">{kindOf(stub)}</p>
        </div>
        <Endpoints stub={stub} />
      </header>
      <nav class="tabs" aria-label={`Views of ${stub.name}`}>
        {tabs.map(([title]) => (
          <a
            key={title}
            href={linkTo(stub.name, title.toLowerCase(), { session, replica })}
            aria-current={title === shown ? 'page' : undefined}
          >
            {title}
          </a>
        ))}
      </nav>
      {stub.reason && (
        <Notice tone={stub.state === 'failed' ? 'bad' : 'warn'}>
          It is not ready: {stub.reason}. See <code>stubctl logs {stub.name}</code>.
        </Notice>
      )}
      <Boundary key={shown}>
        <Tab stub={stub} query={route.query} readOnly={frozen} />
      </Boundary>
    </>
  );
}
