import { useEffect, useRef } from 'preact/hooks';
import type { EnvironmentView } from '../views.js';
import { Overview } from './overview.js';
import { Empty, Loaded, Notice } from './parts/states.js';
import { Sidebar } from './sidebar.js';
import { SignIn } from './sign-in.js';
import { usePoll } from './state/poll.js';
import { type Route, useRoute } from './state/route.js';
import { useToken } from './state/token.js';
import { StubPage } from './stub-page.js';

function Page({ environment, route }: { environment: EnvironmentView; route: Route }) {
  if (route.stub === undefined) return <Overview environment={environment} />;
  const stub = environment.stubs.find(({ name }) => name === route.stub);
  if (!stub) return <Empty title={`There is no stub "${route.stub}"`}>Choose one of those that run.</Empty>;
  return <StubPage key={stub.name} stub={stub} route={route} readOnly={Boolean(environment.readOnly)} />;
}

function Console() {
  const route = useRoute();
  const environment = usePoll<EnvironmentView>('/api/environment', { everyMs: 1000 });
  const main = useRef<HTMLElement>(null);
  const { name, readOnly } = environment.data ?? {};
  useEffect(() => {
    document.title = [route.stub, name, 'stubctl'].filter(Boolean).join(' · ');
  }, [route.stub, name]);
  return (
    <div class="frame">
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar environment={environment.data} current={route.stub} />
      <main ref={main} tabIndex={-1}>
        {readOnly && <Notice tone="warn">You can look, but not change anything. {readOnly}</Notice>}
        <Loaded from={environment}>{(data) => <Page environment={data} route={route} />}</Loaded>
      </main>
    </div>
  );
}

export function App() {
  const token = useToken();
  return token ? <Console key={token} /> : <SignIn />;
}
