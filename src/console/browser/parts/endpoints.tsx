import type { StubView } from '../../views.js';
import { Copy } from './copy.js';
import { wordsOf } from './text.js';

export function Endpoints({ stub }: { stub: Pick<StubView, 'name' | 'endpoints'> }) {
  const endpoints = Object.entries(stub.endpoints);
  if (endpoints.length === 0) return null;
  return (
    <dl class="endpoints">
      {endpoints.map(([field, address]) => (
        <div key={field}>
          <dt>{wordsOf(field.replace(/Url$/, ''))}</dt>
          <dd>
            <code class="clip" title={address}>
              {address}
            </code>
            <Copy text={address} what={`the ${field} of ${stub.name}`} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
