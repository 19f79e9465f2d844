/** Work that happens all at once, or not at all. */
export class Transaction {
  /** Set when a part of it was refused. It can then only roll back. */
  failure?: Error;
  private readonly steps: { commit(): void; rollBack(): void }[] = [];

  add(commit: () => void, rollBack: () => void): void {
    this.steps.push({ commit, rollBack });
  }

  commit(): void {
    for (const step of this.steps) step.commit();
  }

  rollBack(): void {
    for (const step of this.steps) step.rollBack();
  }
}
