// Captured traffic. All of it is put into the page as text nodes.
import type { ComponentChildren } from 'preact';
import { formatBytes } from '../../../base/units.js';
import type { Preview } from '../../views.js';
import { Copy } from './copy.js';
import { hexDump, indented } from './text.js';

/** A row whose value is undefined is left out. */
export function Facts({ rows }: { rows: [name: string, value: ComponentChildren][] }) {
  return (
    <dl class="facts">
      {rows.map(
        ([name, value], index) =>
          value !== undefined && (
            <div key={index}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Body({ body, bytes, truncated, encoding }: Omit<Preview, 'encoding'> & Partial<Preview>) {
  if (bytes === 0) return <p class="soft small">No body.</p>;
  const binary = encoding === 'base64';
  return (
    <figure class="body">
      <figcaption class="row">
        <span class="grow">
          {formatBytes(bytes)}
          {truncated && (body ? ', of which this is the start' : ', which were not kept')}
        </span>
        {!binary && <Copy text={body} what="the body" />}
      </figcaption>
      {body && <pre class={binary ? 'hex' : undefined}>{binary ? hexDump(body) : indented(body)}</pre>}
    </figure>
  );
}
