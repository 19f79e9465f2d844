import { useEffect, useRef, useState } from 'preact/hooks';
import { formatBytes } from '../../../base/units.js';
import type { ObjectsView } from '../../../stubs/s3/browse.js';
import { Icon } from '../parts/icons.js';
import { Rows } from '../parts/rows.js';
import { Search } from '../parts/search.js';
import { Empty, Loaded } from '../parts/states.js';
import { counted, dateTime } from '../parts/text.js';
import { stubPath } from '../state/api.js';
import { usePoll } from '../state/poll.js';
import { go, linkTo } from '../state/route.js';
import { type Listed, ObjectDetail } from './object.js';

interface Place {
  stub: string;
  bucket: string;
  prefix: string;
  /** Where this page of the listing starts. */
  after?: string;
}

function Crumbs({ stub, bucket, prefix }: Place) {
  const folders = prefix.match(/[^/]*\//g) ?? [];
  const upTo = (count: number) =>
    linkTo(stub, 'buckets', { bucket, prefix: folders.slice(0, count).join('') });
  return (
    <nav class="crumbs mono grow" aria-label="Folder">
      {[`${bucket}/`, ...folders].map((name, index) => (
        <a key={index} href={upTo(index)}>
          {name}
        </a>
      ))}
    </nav>
  );
}

export function Folder(place: Place) {
  const { stub, bucket, prefix, after } = place;
  const [start, setStart] = useState('');
  const [chosen, setChosen] = useState<Listed>();
  const pane = useRef<HTMLDivElement>(null);
  useEffect(() => setStart(''), [prefix]);
  const query = { bucket, prefix: prefix + start, delimiter: '/', after: start ? undefined : after };
  const listing = usePoll<ObjectsView>(stubPath(stub, '/objects', query), { everyMs: 3000 });

  function enter(folder: string): void {
    // The row that has the focus is about to go.
    pane.current?.focus();
    go(linkTo(stub, 'buckets', { bucket, prefix: folder }));
  }
  const keyOf = (entry: string | Listed) => (typeof entry === 'string' ? entry : entry.key);
  const row = (entry: string | Listed) => (
    <>
      <Icon name={typeof entry === 'string' ? 'folder' : 'file'} />
      <code class="clip">{keyOf(entry).slice(prefix.length) || keyOf(entry)}</code>
      {typeof entry !== 'string' && <small>{formatBytes(entry.size)}</small>}
      {typeof entry !== 'string' && <small>{entry.modifiedAt && dateTime(entry.modifiedAt)}</small>}
    </>
  );
  const list = ({ prefixes, objects }: ObjectsView) =>
    prefixes.length + objects.length === 0 ? (
      <Empty title={start ? 'No name starts so' : 'Nothing is here yet'}>
        Objects show as they are stored.
      </Empty>
    ) : (
      <Rows
        label="Objects"
        layout="objects"
        items={[...prefixes, ...objects]}
        keyOf={keyOf}
        isChosen={(entry) => keyOf(entry) === chosen?.key}
        choose={(entry) => (typeof entry === 'string' ? enter(entry) : setChosen(entry))}
      >
        {row}
      </Rows>
    );
  const { objects, prefixes = [], next } = listing.data ?? {};
  return (
    <div class="split">
      <div class="card pane">
        <header class="row">
          <Crumbs {...place} />
          <Search label="Name starts with" value={start} search={setStart} />
        </header>
        <div class="scrolls" ref={pane} tabIndex={-1}>
          <Loaded from={listing}>{list}</Loaded>
        </div>
        <footer class="row">
          <span class="grow">
            {objects && `${counted(prefixes.length, 'folder')}, ${counted(objects.length, 'object')}`}
          </span>
          {after && <a href={linkTo(stub, 'buckets', { bucket, prefix })}>First page</a>}
          {next && !start && <a href={linkTo(stub, 'buckets', { bucket, prefix, after: next })}>Next page</a>}
          {next && start && 'There are more. Type more of the name.'}
        </footer>
      </div>
      <div class="card padded scrolls">
        {chosen && <ObjectDetail stub={stub} bucket={bucket} object={chosen} />}
        {!chosen && <Empty title="Choose an object">See how it starts, or download it.</Empty>}
      </div>
    </div>
  );
}
