// Two ways to show the same calls.
import { useState } from 'preact/hooks';
import type { Call } from '../../../stubs/http/console-view.js';
import { Rows } from '../parts/rows.js';
import { preciseTime } from '../parts/text.js';
import { sequenceOf } from './arrows.js';
import { tookOf } from './call.js';
import { Status } from './status.js';

export interface ListProps {
  stub: string;
  /** Newest first. */
  calls: Call[];
  chosen?: Call;
  choose(call: Call): void;
}

export function CallList({ calls, chosen, choose }: ListProps) {
  return (
    <Rows
      label="Calls"
      layout="calls"
      items={calls}
      keyOf={({ id }) => id}
      isChosen={({ id }) => id === chosen?.id}
      choose={choose}
    >
      {(call) => (
        <>
          <Status call={call} />
          <b class="method clip">{call.method}</b>
          <code class="clip">{call.target}</code>
          <small>{tookOf(call)}</small>
          <small>{preciseTime(call.arrivedAt)}</small>
        </>
      )}
    </Rows>
  );
}

export function Diagram({ stub, calls, chosen, choose }: ListProps) {
  const [header, setHeader] = useState('');
  const headers = [
    ...new Set([header, ...calls.flatMap(({ request }) => Object.keys(request.headers))]),
  ].sort();
  const callerOf = ({ client, request }: Call) =>
    header ? String(request.headers[header] ?? 'unnamed') : client;
  const { parties, arrows } = sequenceOf(calls, stub, callerOf);
  const share = (columns: number) => `${(columns * 100) / parties.length}%`;
  return (
    <div class="diagram" style={{ '--column': share(1) }}>
      <header>
        <label class="row tight soft small">
          Name callers by
          <select value={header} onChange={(event) => setHeader(event.currentTarget.value)}>
            {headers.map((name) => (
              <option key={name} value={name}>
                {name || 'address'}
              </option>
            ))}
          </select>
        </label>
        <ol class="parties" aria-label="Parties">
          {parties.map((party, index) => (
            <li key={index}>
              <span class="clip" title={party}>
                {party}
              </span>
            </li>
          ))}
        </ol>
      </header>
      <Rows
        label="Sequence"
        layout="arrows"
        items={arrows}
        keyOf={({ key }) => key}
        isChosen={({ call }) => call.id === chosen?.id}
        choose={({ call }) => choose(call)}
      >
        {({ call, from, to, at, isReply }) => (
          <>
            <small>{preciseTime(at)}</small>
            <span class="lanes">
              <span
                class={isReply ? 'arrow reply' : 'arrow'}
                style={{ marginLeft: share(Math.min(from, to) + 0.5), width: share(Math.abs(to - from)) }}
              >
                <span class="unseen">{`${parties[from]} to ${parties[to]}: `}</span>
                {isReply && <Status call={call} />}
                <code class="clip">{isReply ? call.target : `${call.method} ${call.target}`}</code>
              </span>
            </span>
          </>
        )}
      </Rows>
    </div>
  );
}
