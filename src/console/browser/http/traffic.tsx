import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Call, LatestCalls } from '../../../stubs/http/console-view.js';
import { Choice } from '../parts/choice.js';
import { Confirm } from '../parts/confirm.js';
import { Icon } from '../parts/icons.js';
import { Search } from '../parts/search.js';
import { Empty, Loaded, Problem } from '../parts/states.js';
import { counted, countOf } from '../parts/text.js';
import { useAction } from '../state/action.js';
import { ask, stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { CallDetail } from './call.js';
import { CallList, Diagram, type ListProps } from './lists.js';
import { SessionBar } from './sessions.js';

const FILTERS = { All: false, Unanswered: true };

function NoCalls({ total, url }: { total: number; url?: string }) {
  if (total > 0) return <Empty title="No call fits">Only the latest calls are kept, and searched.</Empty>;
  return (
    <Empty title="No calls yet">
      Send one to <code>{url}</code>, and it shows here.
    </Empty>
  );
}

function Traffic({ tab, List, ...page }: PageProps & { tab: string; List: ComponentType<ListProps> }) {
  const { stub, readOnly } = page;
  const { session, replica } = page.query;
  const [search, setSearch] = useState('');
  const [failed, setFailed] = useState(false);
  const [paused, setPaused] = useState(false);
  const [chosen, setChosen] = useState<Call>();
  const action = useAction();
  const path = stubPath(stub.name, '/admin/history/latest', { session, replica, search, failed });
  const history = usePoll<LatestCalls>(path, { everyMs: 1000, smooth: true, paused });
  function restart(): void {
    setChosen(undefined);
    setPaused(false);
    history.reload();
  }
  useEffect(() => setChosen(undefined), [session, replica]);
  const clear = () =>
    ask(stubPath(stub.name, '/admin/history', { session }), { method: 'DELETE' }).then(restart);

  const list = ({ calls, total, failures }: LatestCalls) => (
    <>
      {/* Under load the rows would be gone before one could be chosen. */}
      <div class="scrolls" onFocusIn={() => setPaused(true)}>
        {calls.length === 0 && <NoCalls total={total} url={stub.endpoints.url} />}
        {calls.length > 0 && <List stub={stub.name} calls={calls} chosen={chosen} choose={setChosen} />}
      </div>
      <footer>
        Showing {calls.length} of {counted(total, 'call')} · {countOf(failures)} unanswered
      </footer>
    </>
  );
  return (
    <>
      <SessionBar {...page} tab={tab} started={restart}>
        <Confirm label="Clear history" disabled={readOnly} act={() => action.run(clear)} />
      </SessionBar>
      {action.error && <Problem>{action.error}</Problem>}
      <div class="split">
        <div class="card pane">
          <header class="row tight">
            <Search label="Search by method, path or status" value={search} search={setSearch} />
            <Choice label="Calls shown" options={FILTERS} value={failed} choose={setFailed} />
            <button type="button" class={paused ? 'primary' : undefined} onClick={() => setPaused(!paused)}>
              <Icon name={paused ? 'play' : 'pause'} />
              {paused ? 'Resume' : 'Pause'}
            </button>
          </header>
          <Loaded from={history}>{list}</Loaded>
        </div>
        <div class="card padded scrolls">
          {chosen && <CallDetail key={chosen.id} {...page} call={chosen} />}
          {!chosen && (
            <Empty title="Choose a call">See what was sent, what answered, or why nothing did.</Empty>
          )}
        </div>
      </div>
    </>
  );
}

export const History = (page: PageProps) => <Traffic {...page} tab="history" List={CallList} />;

export const Sequence = (page: PageProps) => <Traffic {...page} tab="sequence" List={Diagram} />;
