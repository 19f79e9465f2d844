/** How long work speaks to the user. Only the CLI knows the terminal. */
export interface Progress {
  /** A line that stays. */
  note(message: string): void;
  /** What is happening now; the next call replaces it. */
  working(message: string): void;
  /** Asks a yes-or-no question. Resolves to undefined where nobody can answer. */
  confirm(question: string): Promise<boolean | undefined>;
}

export const silent: Progress = {
  note: () => undefined,
  working: () => undefined,
  confirm: async () => undefined,
};
