import type { MockSummaries, MockSummary } from '../../../stubs/http/console-view.js';
import { Confirm } from '../parts/confirm.js';
import { Loaded, Problem } from '../parts/states.js';
import { useAction } from '../state/action.js';
import { ask, askText, stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { go, linkTo } from '../state/route.js';
import { addMock } from './add-mock.js';
import { Editor } from './editor.js';
import { mockText } from './mock-text.js';

const NOTES = {
  past: 'This session no longer serves, so its mocks cannot change.',
  declared: 'This mock comes from the manifest, which stays as it is. A copy that you add answers before it.',
};

interface MockProps extends PageProps {
  id: string;
  changed(): void;
}

export function MockDetail({
  stub: { name },
  query: { session, replica },
  readOnly,
  id,
  changed,
}: MockProps) {
  async function read(path: string, init: RequestInit): Promise<MockSummary & { text: string }> {
    const brief = stubPath(name, '/admin/mocks/summary', { session, replica, search: id });
    const [json, { mocks }] = await Promise.all([askText(path, init), ask<MockSummaries>(brief, init)]);
    return { ...(mocks.find((one) => one.id === id) as MockSummary), text: mockText(json) };
  }
  const mock = usePoll(stubPath(name, '/admin/mocks', { session, replica, id }), { read });
  const action = useAction();
  async function change(path: string, init: RequestInit): Promise<void> {
    await ask(stubPath(name, `/admin/mocks/${path}`, { force: true }), init);
    changed();
  }
  const own = encodeURIComponent(id);
  const replace = (body: string) => change(own, { method: 'PUT', body }).then(mock.reload);
  const remove = () => change(own, { method: 'DELETE' }).then(() => go(linkTo(name, 'mocks')));
  const lock = (route: string) =>
    change(route, { method: 'POST', body: JSON.stringify([id]) }).then(mock.reload);
  const editable = !readOnly && !session;

  const editor = ({ method, path, text, declared, locked }: MockSummary & { text: string }) => (
    <Editor
      title={`${method} ${path}`}
      initial={text}
      note={session ? NOTES.past : declared && editable ? NOTES.declared : undefined}
      verb={editable ? (declared ? 'Add as a copy' : 'Save') : undefined}
      save={declared ? (edited) => addMock(name, edited).then(changed) : replace}
    >
      {editable && !declared && (
        <>
          <button
            type="button"
            title="A locked mock is carried into each new session."
            onClick={() => action.run(() => lock(locked ? 'unlock' : 'lock'))}
          >
            {locked ? 'Unlock' : 'Lock'}
          </button>
          <Confirm label="Delete" act={() => action.run(remove)} />
        </>
      )}
    </Editor>
  );
  return (
    <div class="stack">
      <Loaded from={mock}>{editor}</Loaded>
      {action.error && <Problem>{action.error}</Problem>}
    </div>
  );
}
