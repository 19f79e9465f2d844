let last: Promise<unknown> = Promise.resolve();

/** For a step that may ask the user. A swarm's nodes are dialled at once, and one answer would go to every open question. */
export function inTurn<T>(step: () => Promise<T>): Promise<T> {
  const mine = last.then(step, step);
  last = mine;
  return mine;
}
