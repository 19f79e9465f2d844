import { useState } from 'preact/hooks';

/** A button for what cannot be undone. It acts on the second press, unless the focus has left it. */
export function Confirm({ label, disabled, act }: { label: string; disabled?: boolean; act(): void }) {
  const [armed, setArmed] = useState(false);
  function press(): void {
    if (armed) act();
    setArmed(!armed);
  }
  return (
    <button
      type="button"
      class={armed ? 'danger' : undefined}
      disabled={disabled}
      onClick={press}
      onBlur={() => setArmed(false)}
    >
      {armed ? `${label}: are you sure?` : label}
    </button>
  );
}
