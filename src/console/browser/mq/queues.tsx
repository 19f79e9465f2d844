import { Empty, Loaded } from '../parts/states.js';
import { countOf } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { linkTo } from '../state/route.js';
import { Messages } from './messages.js';

const NEARLY_FULL = 0.8;

/** Only the embedded engine knows all of these. */
interface Queue extends Partial<Record<'depth' | 'put' | 'got', number | 'unknown'>> {
  name: string;
  maxDepth?: number;
  temporary: boolean;
}

function Depth({ name, depth, maxDepth, put, got, temporary }: Queue) {
  const share = typeof depth === 'number' && maxDepth ? depth / maxDepth : undefined;
  return (
    <>
      <strong class="clip" title={name}>
        {name}
      </strong>
      <span>
        <b class="big">{countOf(depth)}</b> <small>{maxDepth ? `of ${countOf(maxDepth)}` : 'waiting'}</small>
      </span>
      {share !== undefined && (
        <progress class={share >= NEARLY_FULL ? 'bad' : 'main'} value={share} aria-hidden="true" />
      )}
      <small>{`put ${countOf(put)} · got ${countOf(got)}${temporary ? ' · temporary' : ''}`}</small>
    </>
  );
}

export function Queues({ stub, query }: PageProps) {
  const manager = usePoll<{ queues: Queue[] }>(stubPath(stub.name, '/queues'), { everyMs: 1000 });
  function content({ queues }: { queues: Queue[] }) {
    const { queue: chosen = queues[0]?.name } = query;
    if (!chosen) return <Empty title="No queues">Name some in "queues".</Empty>;
    return (
      <>
        <nav class="shelf" aria-label="Queues">
          {queues.map((queue) => (
            <a
              key={queue.name}
              class="card"
              href={linkTo(stub.name, 'queues', { queue: queue.name })}
              aria-current={queue.name === chosen || undefined}
            >
              <Depth {...queue} />
            </a>
          ))}
        </nav>
        <Messages key={chosen} stub={stub.name} queue={chosen} />
      </>
    );
  }
  return <Loaded from={manager}>{content}</Loaded>;
}
