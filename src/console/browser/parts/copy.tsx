import { useState } from 'preact/hooks';
import { useAction } from '../state/action.js';
import { Icon } from './icons.js';

const THANKS_MS = 1500;

export function Copy({ text, what }: { text: string; what: string }) {
  const [copied, setCopied] = useState(false);
  const { error, run } = useAction();
  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text);
    setCopied(true);
    setTimeout(() => setCopied(false), THANKS_MS);
  }
  const label = error ?? (copied ? 'Copied' : `Copy ${what}`);
  return (
    <button type="button" class="quiet" aria-label={label} title={label} onClick={() => run(copy)}>
      <Icon name={error ? 'alert' : copied ? 'check' : 'copy'} />
    </button>
  );
}
