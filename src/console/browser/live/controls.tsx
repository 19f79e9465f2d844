import { useState } from 'preact/hooks';
import { stringify } from 'yaml';
import { formatDuration } from '../../../base/units.js';
import type { TuningView } from '../../views.js';
import { Badge } from '../parts/badges.js';
import { Loaded, Problem } from '../parts/states.js';
import { useAction } from '../state/action.js';
import { ask, stubPath } from '../state/api.js';
import type { PageProps } from '../state/page.js';
import { usePoll } from '../state/poll.js';
import { presetsFor } from './presets.js';

/** As `stubctl set` would be given it. */
function typedValue(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  const plain = JSON.parse(JSON.stringify(value), (_key, part) =>
    typeof part === 'object' ? part : String(part),
  );
  const oneLine = { lineWidth: 0, doubleQuotedAsJSON: true, blockQuote: false };
  return stringify(plain, { ...oneLine, schema: 'failsafe', collectionStyle: 'flow' }).trim();
}

interface KeyProps {
  name: string;
  tuned: TuningView['keys'][string];
  presets: Record<string, string>;
  draft?: string;
  edit(text: string): void;
}

function Key({ name, tuned: { value, changed, until, description }, presets, draft, edit }: KeyProps) {
  const left =
    until && formatDuration(Math.max(1, Math.round((Date.parse(until) - Date.now()) / 1000)) * 1000);
  return (
    <div class="field">
      <div class="row">
        <label class="grow" for={`key-${name}`}>
          {name}
        </label>
        {changed && <Badge tone="warn">{left ? `set for ${left} more` : 'set'}</Badge>}
      </div>
      <input
        id={`key-${name}`}
        class="mono"
        placeholder="not set"
        title={description}
        autocomplete="off"
        spellcheck={false}
        value={draft ?? typedValue(value)}
        onInput={(event) => edit(event.currentTarget.value)}
      />
      <div class="row tight wrap">
        {Object.entries(presets).map(([words, text]) => (
          <button key={words} type="button" class="chip" title={`${name}=${text}`} onClick={() => edit(text)}>
            {words}
          </button>
        ))}
      </div>
    </div>
  );
}

export function Controls({ stub, readOnly }: Omit<PageProps, 'query'>) {
  const path = stubPath(stub.name, '/tuning');
  const tuning = usePoll<TuningView>(path, { everyMs: 2000 });
  const [drafts, setDrafts] = useState<Record<string, string>>({});
  const [duration, setDuration] = useState('');
  const [done, setDone] = useState('');
  const action = useAction();

  async function send(init: RequestInit, words: string): Promise<void> {
    setDone('');
    tuning.show(await ask<TuningView>(path, init));
    setDrafts({});
    setDone(words);
  }
  async function apply(): Promise<void> {
    const settings = Object.entries(drafts).map(([key, text]) => `${key}=${text.trim() || 'none'}`);
    if (settings.length === 0) return setDone('Change a value first.');
    const body = JSON.stringify({ settings, for: duration.trim() || undefined });
    await send({ method: 'PATCH', body }, 'It is in effect.');
  }
  const reset = () => send({ method: 'DELETE' }, "Back to the manifest's values.");

  const form = ({ keys }: TuningView) => (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        action.run(apply);
      }}
    >
      <fieldset class="stack" disabled={readOnly}>
        {Object.entries(keys).map(([name, tuned]) => (
          <Key
            key={name}
            {...{ name, tuned, draft: drafts[name], presets: presetsFor(stub.kind, name) }}
            edit={(text) => setDrafts({ ...drafts, [name]: text })}
          />
        ))}
        <label class="field">
          Put it back after
          <input
            class="mono"
            placeholder="never, or such as 2m"
            onInput={(event) => setDuration(event.currentTarget.value)}
          />
        </label>
        {action.error && <Problem>{action.error}</Problem>}
        <div class="row tight wrap">
          <button type="submit" class="primary" aria-busy={action.busy}>
            Apply
          </button>
          <button type="button" onClick={() => action.run(reset)}>
            Reset
          </button>
          <output class="soft small">{done}</output>
        </div>
      </fieldset>
    </form>
  );
  return (
    <section class="card padded stack">
      <h3>Steer</h3>
      <Loaded from={tuning}>
        {(data) =>
          Object.keys(data.keys).length > 0 ? (
            form(data)
          ) : (
            <p class="soft small">Nothing can change while it runs.</p>
          )
        }
      </Loaded>
    </section>
  );
}
