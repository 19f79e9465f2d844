import type { ObjectsView } from '../../../stubs/s3/browse.js';
import type { Preview } from '../../views.js';
import { Body, Facts } from '../parts/content.js';
import { Icon } from '../parts/icons.js';
import { Loaded } from '../parts/states.js';
import { dateTime } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import { usePoll } from '../state/poll.js';
import { currentToken } from '../state/token.js';

export type Listed = ObjectsView['objects'][number];

export function ObjectDetail({ stub, bucket, object }: { stub: string; bucket: string; object: Listed }) {
  const { key, etag, modifiedAt } = object;
  const preview = usePoll<Preview>(stubPath(stub, '/preview', { bucket, key }));
  const content = (data: Preview) => (
    <>
      {/* In a tab of its own, so that the console stays if the object has just gone. */}
      <form method="post" action="/download" target="_blank" rel="noopener">
        <input type="hidden" name="token" value={currentToken() ?? ''} />
        <input type="hidden" name="object" value={JSON.stringify({ stub, bucket, key })} />
        <button type="submit" class="primary">
          <Icon name="download" />
          Download
        </button>
      </form>
      <Facts
        rows={[
          ['type', data.contentType],
          ['modified', modifiedAt && dateTime(modifiedAt)],
          ['ETag', <code key="etag">{etag}</code>],
        ]}
      />
      <Body {...data} />
    </>
  );
  return (
    <section class="stack" aria-label="Object">
      <h2 class="mono breaks">{key}</h2>
      <Loaded from={preview}>{content}</Loaded>
    </section>
  );
}
