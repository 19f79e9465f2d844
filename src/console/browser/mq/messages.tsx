import { useState } from 'preact/hooks';
import { formatBytes } from '../../../base/units.js';
import type { messageView } from '../../../stubs/mq/console-view.js';
import type { Preview } from '../../views.js';
import { Body, Facts } from '../parts/content.js';
import { Rows } from '../parts/rows.js';
import { Empty, Loaded } from '../parts/states.js';
import { counted, dateTime, preciseTime } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import { usePoll } from '../state/poll.js';

const SHOWN = { messages: 50, characters: 120 };

type Message = ReturnType<typeof messageView> & Preview;

function MessageDetail({ message }: { message: Message }) {
  const { messageId, correlationId, replyTo, putAt, expiresAt, priority, persistent, backoutCount } = message;
  const properties = Object.entries(message.properties);
  return (
    <section class="stack" aria-label="Message">
      <h2>Message</h2>
      <Facts
        rows={[
          ['message id', messageId && <code>{messageId}</code>],
          ['correlation id', correlationId && <code>{correlationId}</code>],
          ['reply to', replyTo],
          ['put', putAt && dateTime(putAt)],
          ['expires', expiresAt && dateTime(expiresAt)],
          ['priority', priority],
          ['persistent', persistent ? 'yes' : 'no'],
          ['backed out', backoutCount ? counted(backoutCount, 'time') : undefined],
        ]}
      />
      {properties.length > 0 && <h3>Properties</h3>}
      {properties.length > 0 && <Facts rows={properties.map(([name, value]) => [name, String(value)])} />}
      <Body {...message} />
    </section>
  );
}

/** Read when asked for and no more often, since browsing a real queue manager is work for it. */
export function Messages({ stub, queue }: { stub: string; queue: string }) {
  const found = usePoll<{ messages: Message[] }>(
    stubPath(stub, '/messages', { queue, limit: SHOWN.messages }),
  );
  const [chosen, setChosen] = useState<Message>();
  const list = ({ messages }: { messages: Message[] }) =>
    messages.length === 0 ? (
      <Empty title="No message waits">A queue that is read as fast as it is filled looks like this.</Empty>
    ) : (
      <Rows
        label="Messages"
        layout="messages"
        items={messages}
        keyOf={(one) => messages.indexOf(one)}
        isChosen={(one) => one === chosen}
        choose={setChosen}
      >
        {({ body, encoding, bytes, putAt }) => (
          <>
            <code class="clip">{encoding === 'utf8' ? body.slice(0, SHOWN.characters) : '(bytes)'}</code>
            <small>{formatBytes(bytes)}</small>
            <small>{putAt && preciseTime(putAt)}</small>
          </>
        )}
      </Rows>
    );
  return (
    <div class="split">
      <div class="card pane">
        <header class="row">
          <h2 class="grow clip">{queue}</h2>
          <button type="button" onClick={found.reload}>
            Refresh
          </button>
        </header>
        <div class="scrolls">
          <Loaded from={found}>{list}</Loaded>
        </div>
        <footer>The first {SHOWN.messages} at most. Looking takes none off the queue.</footer>
      </div>
      <div class="card padded scrolls">
        {chosen && <MessageDetail message={chosen} />}
        {!chosen && <Empty title="Choose a message">See its ids, properties and body.</Empty>}
      </div>
    </div>
  );
}
