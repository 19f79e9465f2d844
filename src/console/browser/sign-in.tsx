import { useState } from 'preact/hooks';
import { Problem } from './parts/states.js';
import { useAction } from './state/action.js';
import { askText } from './state/api.js';
import { setToken, tokenIn } from './state/token.js';

export function SignIn() {
  const [typed, setTyped] = useState('');
  const action = useAction();
  async function submit(): Promise<void> {
    const token = tokenIn(typed.trim()) ?? typed.trim();
    await askText('/api/token', {}, token);
    setToken(token);
  }
  return (
    <main class="sign-in">
      <form
        class="card padded stack"
        onSubmit={(event) => {
          event.preventDefault();
          action.run(submit);
        }}
      >
        <img src="/icon.svg" alt="" width="40" height="40" />
        <h1>This console needs its token</h1>
        <p class="soft">
          Open the link that <code>stubctl ui</code> printed, or paste it here. Each start has a new one.
        </p>
        <label class="field">
          Link or token
          <input
            type="password"
            autocomplete="off"
            required
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </label>
        {action.error && <Problem>{action.error}</Problem>}
        <button type="submit" class="primary">
          Open the console
        </button>
      </form>
    </main>
  );
}
