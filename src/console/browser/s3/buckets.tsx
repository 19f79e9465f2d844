import { formatBytes } from '../../../base/units.js';
import type { BucketView } from '../../../stubs/s3/browse.js';
import { Empty, Loaded } from '../parts/states.js';
import { counted } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { linkTo } from '../state/route.js';
import { Folder } from './folder.js';

export function Buckets({ stub, query }: PageProps) {
  const store = usePoll<{ buckets: BucketView[] }>(stubPath(stub.name, '/buckets'), { everyMs: 3000 });
  function content({ buckets }: { buckets: BucketView[] }) {
    const { bucket = buckets[0]?.name, prefix = '', after } = query;
    if (!bucket)
      return <Empty title="No buckets">Name some in "buckets", or create one with any S3 client.</Empty>;
    return (
      <>
        <nav class="shelf" aria-label="Buckets">
          {buckets.map(({ name, objects, bytes = 0 }) => (
            <a
              key={name}
              class="card"
              href={linkTo(stub.name, 'buckets', { bucket: name })}
              aria-current={name === bucket || undefined}
            >
              <strong class="clip">{name}</strong>
              {objects !== undefined && (
                <small>{`${counted(objects, 'object')} · ${formatBytes(bytes)}`}</small>
              )}
            </a>
          ))}
        </nav>
        <Folder key={bucket} stub={stub.name} {...{ bucket, prefix, after }} />
      </>
    );
  }
  return <Loaded from={store}>{content}</Loaded>;
}
