import { EventEmitter, once } from 'node:events';
import type { Dialog, Frame, Page } from 'playwright-core';

export const ELEMENT_WAIT_MS = 5000;

/** Where a case is in its browser. */
export class Session {
  /** What selectors are looked up in. */
  frame: Frame;
  private dialog?: Dialog;
  /** The action that the open dialog interrupted. */
  private interrupted: Promise<unknown> = Promise.resolve();
  private readonly events = new EventEmitter();

  constructor(public page: Page) {
    this.frame = page.mainFrame();
    page.context().on('dialog', (dialog) => {
      this.dialog = dialog;
      this.events.emit('dialog');
    });
  }

  /** While it has one, the page answers nothing. */
  get hasPopup(): boolean {
    return this.dialog !== undefined;
  }

  /** A click that opens a dialog does not end until a later step has answered that. */
  async untilPopup<T>(work: Promise<T>): Promise<T | undefined> {
    const done = new AbortController();
    const opened = this.hasPopup ? Promise.resolve() : once(this.events, 'dialog', { signal: done.signal });
    this.interrupted = Promise.allSettled([work]);
    try {
      return await Promise.race([work, opened.then(() => undefined)]);
    } finally {
      done.abort();
    }
  }

  async answerPopup(how: 'accept' | 'dismiss'): Promise<void> {
    if (!this.dialog) {
      await once(this.events, 'dialog', { signal: AbortSignal.timeout(ELEMENT_WAIT_MS) }).catch(() => {
        throw new Error('No popup is open.');
      });
    }
    const { dialog } = this;
    this.dialog = undefined;
    await dialog?.[how]();
    await this.untilPopup(this.interrupted);
  }

  async nextWindow(): Promise<void> {
    const windows = this.page.context();
    const isAlone = windows.pages().every((page) => page === this.page);
    if (isAlone) {
      await windows.waitForEvent('page', { timeout: ELEMENT_WAIT_MS }).catch(() => {
        throw new Error('No other window is open.');
      });
    }
    const pages = windows.pages();
    this.page = pages[(pages.indexOf(this.page) + 1) % pages.length] ?? this.page;
    this.leaveFrame();
  }

  leaveFrame(): void {
    this.frame = this.page.mainFrame();
  }

  async close(): Promise<void> {
    await this.page.context().browser()?.close();
  }
}
