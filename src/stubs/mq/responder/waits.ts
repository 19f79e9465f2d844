/** Timers that can all be cut short. An abort signal would walk its list of listeners for each one. */
export class Waits {
  private readonly waiting = new Set<() => void>();
  private over = false;

  /** `dueMs` is on the clock of `performance.now()`. */
  until(dueMs: number): Promise<void> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      // A timer may fire up to a millisecond early.
      const check = () => {
        const leftMs = this.over ? 0 : dueMs - performance.now();
        clearTimeout(timer);
        if (leftMs > 0) {
          timer = setTimeout(check, Math.ceil(leftMs));
          return;
        }
        this.waiting.delete(check);
        resolve();
      };
      this.waiting.add(check);
      check();
    });
  }

  /** Ends every wait, and all that begin later, at once. */
  end(): void {
    this.over = true;
    for (const check of this.waiting) check();
  }
}
