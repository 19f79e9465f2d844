import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Copy } from '../parts/copy.js';
import { Problem } from '../parts/states.js';
import { useAction } from '../state/action.js';

interface EditorProps {
  title: string;
  initial: string;
  /** What its button says. Without it, the text can only be read. */
  verb?: string;
  save(text: string): Promise<unknown>;
  note?: string;
  /** It was opened to be typed in. */
  focus?: boolean;
  /** More buttons. */
  children?: ComponentChildren;
}

/** Tab leaves the text, as everywhere else, so the keyboard is never trapped. */
export function Editor({ title, initial, verb, save, note, focus, children }: EditorProps) {
  const [text, setText] = useState(initial);
  const [saved, setSaved] = useState<string>();
  const area = useRef<HTMLTextAreaElement>(null);
  const action = useAction();
  useEffect(() => {
    if (focus) area.current?.focus();
  }, [focus]);
  const submit = () => verb && action.run(() => save(text).then(() => setSaved(text)));
  const numbers = text.split('\n').map((_, index) => index + 1);
  return (
    <section class="stack" aria-label={title}>
      <header class="row">
        <h2 class="grow clip">{title}</h2>
        <Copy text={text} what="the mock" />
      </header>
      {note && <p class="soft small">{note}</p>}
      <div class="editor">
        <pre aria-hidden="true">{numbers.join('\n')}</pre>
        <textarea
          ref={area}
          aria-label="The mock, in YAML"
          rows={numbers.length + 1}
          wrap="off"
          spellcheck={false}
          readOnly={!verb}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
          onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && submit()}
        />
      </div>
      {action.error && <Problem>{action.error.replace(/^body:(\d+):\d+/gm, 'Line $1')}</Problem>}
      <div class="row tight wrap">
        {verb && (
          <button type="button" class="primary" title="Ctrl+Enter" aria-busy={action.busy} onClick={submit}>
            {verb}
          </button>
        )}
        {children}
        <output class="soft small">{saved === text && 'Saved. It is in effect.'}</output>
      </div>
    </section>
  );
}
