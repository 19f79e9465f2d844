import { useState } from 'preact/hooks';
import { messageOf } from '../../../base/errors.js';

export interface Action {
  busy: boolean;
  error?: string;
  /** Does nothing while the last work is under way. */
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Something that the user asked for, and how it went. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  async function run(work: () => Promise<unknown>): Promise<void> {
    if (state.busy) return;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: messageOf(error) });
    }
  }
  return { ...state, run };
}
