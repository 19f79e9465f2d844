import { useState } from 'preact/hooks';
import { formatLatency } from '../../../base/units.js';
import type { Call, Failure, Payload } from '../../../stubs/http/console-view.js';
import { Body, Facts } from '../parts/content.js';
import { Icon } from '../parts/icons.js';
import { Notice } from '../parts/states.js';
import { preciseTime } from '../parts/text.js';
import type { PageProps } from '../state/page.js';
import { linkTo } from '../state/route.js';
import { addMock } from './add-mock.js';
import { Editor } from './editor.js';
import { draftFrom } from './mock-text.js';
import { Status } from './status.js';

export const tookOf = ({ arrivedAt, repliedAt }: Call) => formatLatency(Math.max(0, repliedAt - arrivedAt));

function Why({ failure, mockLink }: { failure: Failure; mockLink(id: string): string }) {
  const { message, differences, nearestId, hint } = failure;
  return (
    <Notice tone="bad">
      <strong>{message}</strong>
      {hint && <p>{hint}</p>}
      {nearestId && (
        <p>
          It differs from <a href={mockLink(nearestId)}>the nearest mock</a> in this:
        </p>
      )}
      <ul class="mono" aria-label="Differences">
        {differences.map((difference) => (
          <li key={difference}>{difference}</li>
        ))}
      </ul>
    </Notice>
  );
}

function Side({ title, payload }: { title: string; payload: Payload }) {
  return (
    <section class="stack close" aria-label={title}>
      <h3>{title}</h3>
      <div class="mono">
        <Facts
          rows={Object.entries(payload.headers).map(([name, values]) => [name, [values].flat().join('\n')])}
        />
      </div>
      <Body {...payload} />
    </section>
  );
}

export function CallDetail({ call, stub, query, readOnly }: PageProps & { call: Call }) {
  const [drafting, setDrafting] = useState(false);
  const mockLink = (mock: string) => linkTo(stub.name, 'mocks', { ...query, mock });
  if (drafting) {
    return (
      <Editor
        title="New mock"
        initial={draftFrom(call)}
        verb="Add the mock"
        save={(text) => addMock(stub.name, text)}
        focus
      >
        <button type="button" onClick={() => setDrafting(false)}>
          Cancel
        </button>
      </Editor>
    );
  }
  return (
    <section class="stack" aria-label="Call">
      <header class="row">
        <Status call={call} />
        <h2 class="grow mono breaks">
          {call.method} {call.target}
        </h2>
      </header>
      {call.failure && <Why failure={call.failure} mockLink={mockLink} />}
      <p>
        <button
          type="button"
          class={call.failure && 'primary'}
          disabled={readOnly}
          onClick={() => setDrafting(true)}
        >
          <Icon name="plus" />
          Create a mock from this request
        </button>
      </p>
      <Facts
        rows={[
          ['arrived', `${preciseTime(call.arrivedAt)} from ${call.client}`],
          ['took', call.delay ? `${tookOf(call)}, with a delay of ${call.delay}` : tookOf(call)],
          ['mock', call.mockId && <a href={mockLink(call.mockId)}>{call.mockId}</a>],
          ['passed on to', call.upstream],
          ['fault', call.fault],
        ]}
      />
      <Side title="Request" payload={call.request} />
      <Side title="Response" payload={call.response} />
    </section>
  );
}
