import { setTimeout as sleep } from 'node:timers/promises';
import { interruptible } from './interrupt.js';
import { isLive, print } from './terminal.js';

const REFRESH_MS = 1000;

const SCREEN = {
  /** The alternate screen, with no cursor and no wrapping. */
  enter: '\x1b[?1049h\x1b[?25l\x1b[?7l',
  leave: '\x1b[?7h\x1b[?25h\x1b[?1049l',
  home: '\x1b[H',
  clearLine: '\x1b[K',
  clearBelow: '\x1b[J',
};

function redraw(text: string): void {
  const lines = [
    ...text.split('\n').slice(0, Math.max(1, (process.stdout.rows || 24) - 2)),
    '',
    'Ctrl-C ends this.',
  ];
  process.stdout.write(
    SCREEN.home + lines.map((line) => SCREEN.clearLine + line).join('\n') + SCREEN.clearBelow,
  );
}

/** Shows `view` until Ctrl-C: redrawn in place on a terminal, and elsewhere printed whenever it changes. */
export async function watch(view: () => Promise<string>, { plain }: { plain: boolean }): Promise<void> {
  const live = isLive(process.stdout) && !plain;
  let shown = await view();
  await interruptible(async (signal) => {
    if (live) process.stdout.write(SCREEN.enter);
    else print(shown);
    try {
      while (!signal.aborted) {
        if (live) redraw(shown);
        // The abort is the way out of this loop, not a failure.
        const next = await sleep(REFRESH_MS, true, { signal }).then(view, () => shown);
        if (!live && next !== shown) print(plain ? next : `\n${next}`);
        shown = next;
      }
    } finally {
      if (live) process.stdout.write(`${SCREEN.leave}${shown}\n`);
    }
  });
}
