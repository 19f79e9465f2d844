import { useState } from 'preact/hooks';
import type { MockSummaries, MockSummary } from '../../../stubs/http/console-view.js';
import { Badge } from '../parts/badges.js';
import { Icon } from '../parts/icons.js';
import { Rows } from '../parts/rows.js';
import { Search } from '../parts/search.js';
import { Empty, Loaded } from '../parts/states.js';
import { counted, countOf } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { go, linkTo } from '../state/route.js';
import { addMock } from './add-mock.js';
import { Editor } from './editor.js';
import { MockDetail } from './mock.js';
import { NEW_MOCK } from './mock-text.js';
import { SessionBar } from './sessions.js';
import { toneOfStatus } from './status.js';

function MockRow({ method, path, answer, count, times, locked, declared }: MockSummary) {
  return (
    <>
      <b class="method clip">{method}</b>
      <code class="clip">{path}</code>
      <small>{declared ? 'manifest' : locked && 'locked'}</small>
      <Badge tone={toneOfStatus(Number(answer))}>{answer}</Badge>
      <small>{times > 0 ? `${countOf(count)} of ${counted(times, 'call')}` : counted(count, 'call')}</small>
    </>
  );
}

export function Mocks(page: PageProps) {
  const { stub, readOnly } = page;
  const { session, replica, mock: chosen, adding } = page.query;
  const [search, setSearch] = useState('');
  const path = stubPath(stub.name, '/admin/mocks/summary', { session, replica, search });
  const summary = usePoll<MockSummaries>(path, { everyMs: 2000, smooth: true });
  const choose = ({ id }: MockSummary) => go(linkTo(stub.name, 'mocks', { session, replica, mock: id }));
  const add = (text: string) => addMock(stub.name, text).then(summary.reload);

  const list = ({ mocks, found }: MockSummaries) => (
    <>
      <div class="scrolls">
        {found === 0 && (
          <Empty title={search ? 'No mock fits' : 'No mocks yet'}>Add one, or create one from a call.</Empty>
        )}
        <Rows
          label="Mocks"
          layout="mocks"
          items={mocks}
          keyOf={({ id }) => id}
          isChosen={({ id }) => id === chosen}
          choose={choose}
        >
          {MockRow}
        </Rows>
      </div>
      <footer>
        Showing {mocks.length} of {counted(found, 'mock')}. The first that matches answers.
      </footer>
    </>
  );
  return (
    <>
      <SessionBar {...page} tab="mocks" started={summary.reload}>
        <button
          type="button"
          disabled={readOnly}
          onClick={() => go(linkTo(stub.name, 'mocks', { adding: true }))}
        >
          <Icon name="plus" />
          New mock
        </button>
      </SessionBar>
      <div class="split">
        <div class="card pane">
          <header class="row">
            <Search label="Search by method, path or status" value={search} search={setSearch} />
          </header>
          <Loaded from={summary}>{list}</Loaded>
        </div>
        <div class="card padded scrolls">
          {adding && <Editor title="New mock" initial={NEW_MOCK} verb="Add the mock" save={add} focus />}
          {chosen && <MockDetail key={chosen} {...page} id={chosen} changed={summary.reload} />}
          {!adding && !chosen && (
            <Empty title="Choose a mock">Read it, or change it while the stub runs.</Empty>
          )}
        </div>
      </div>
    </>
  );
}
