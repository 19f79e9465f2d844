import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../base/errors.js';
import { ask } from './api.js';

interface Outcome<Data> {
  /** The last good answer, which stays through a failure. */
  data?: Data;
  error?: string;
}

export interface Polled<Data> extends Outcome<Data> {
  reload(): void;
  /** Takes an answer that came another way, and drops any older one that is under way. */
  show(data: Data): void;
}

interface Polling<Data> {
  /** From one answer to the next question. Without it, it asks once. */
  everyMs?: number;
  /** Go on showing the answer to the path before, until the new one comes. */
  smooth?: boolean;
  /** While this is so, new answers are not asked for. */
  paused?: boolean;
  read?(path: string, init: RequestInit): Promise<Data>;
}

/** A page that nobody can see asks for nothing. */
export function usePoll<Data>(path: string, options: Polling<Data> = {}): Polled<Data> {
  const { everyMs, smooth, read = ask<Data> } = options;
  const [outcome, setOutcome] = useState<Outcome<Data> & { path?: string }>({});
  const [round, setRound] = useState(0);
  const paused = useRef(false);
  paused.current = options.paused ?? false;

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    async function load(again: boolean): Promise<void> {
      const news: Outcome<Data> = await read(path, { signal }).then(
        (data) => ({ data }),
        (error: unknown) => ({ error: messageOf(error) }),
      );
      if (signal.aborted || (again && paused.current)) return;
      setOutcome((last) => ({ data: last.path === path ? last.data : undefined, ...news, path }));
    }
    async function poll(again = false): Promise<void> {
      if (!again || !(document.hidden || paused.current)) await load(again);
      if (everyMs && !signal.aborted) timer = window.setTimeout(() => poll(true), everyMs);
    }
    poll();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [path, everyMs, round]);

  const { data, error } = outcome.path === path || smooth ? outcome : ({} as Outcome<Data>);
  const reload = () => setRound((last) => last + 1);
  function show(given: Data): void {
    setOutcome({ data: given, path });
    reload();
  }
  return { data, error, reload, show };
}
