import type { ComponentChildren } from 'preact';
import { Problem } from '../parts/states.js';
import { dateTime } from '../parts/text.js';
import { useAction } from '../state/action.js';
import { ask, stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { go, linkTo } from '../state/route.js';

interface Session {
  id: string;
  name: string;
  date: string;
}

interface SessionBarProps extends PageProps {
  tab: string;
  /** Called once a new session serves. */
  started(): void;
  children: ComponentChildren;
}

/** With no `session` in the link, a page follows whichever one serves. */
export function SessionBar({ stub, query, readOnly, tab, started, children }: SessionBarProps) {
  const { replica } = query;
  const sessions = usePoll<Session[]>(stubPath(stub.name, '/admin/sessions/summary', { replica }), {
    everyMs: 3000,
  });
  const action = useAction();
  const [serving, ...earlier] = sessions.data?.toReversed() ?? [];
  const show = (session?: string) => go(linkTo(stub.name, tab, { session, replica }));
  async function start(): Promise<void> {
    await ask(stubPath(stub.name, '/admin/sessions'), { method: 'POST' });
    sessions.reload();
    show();
    started();
  }
  return (
    <>
      <div class="row tight wrap">
        {stub.replicas && (
          <select
            aria-label="Replica"
            value={replica ?? '0'}
            onChange={(event) => go(linkTo(stub.name, tab, { replica: event.currentTarget.value }))}
          >
            {stub.replicas.map((one) => (
              <option key={one.replica} value={one.replica}>
                Replica {one.replica}
              </option>
            ))}
          </select>
        )}
        <select
          aria-label="Session"
          value={query.session ?? ''}
          onChange={(event) => show(event.currentTarget.value)}
        >
          <option value="">{serving ? `${serving.name} (serving)` : 'The serving session'}</option>
          {earlier.map(({ id, name, date }) => (
            <option key={id} value={id}>
              {name} ({dateTime(date)})
            </option>
          ))}
        </select>
        <button
          type="button"
          title="It starts with an empty history, and only the locked mocks."
          disabled={readOnly}
          onClick={() => action.run(start)}
        >
          New session
        </button>
        <small class="grow">{stub.replicas && 'Only the manifest can change the mocks of replicas.'}</small>
        {children}
      </div>
      {action.error && <Problem>{action.error}</Problem>}
    </>
  );
}
