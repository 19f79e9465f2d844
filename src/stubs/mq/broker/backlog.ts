import { OrderedMap } from '@js-sdsl/ordered-map';
import { keysOf, type Selector, type StoredMessage } from './stored.js';

type Line = OrderedMap<number, StoredMessage>;

const byExpiry = (a: StoredMessage, b: StoredMessage) =>
  (a.expiresAt ?? 0) - (b.expiresAt ?? 0) || a.rank - b.rank;

function firstIn(line: Line, selector: Selector, afterRank: number): StoredMessage | undefined {
  for (const place = line.upperBound(afterRank); place.isAccessible(); place.next()) {
    const message = place.pointer[1];
    if (selector.matches(message)) return message;
  }
  return undefined;
}

/** The messages of a queue that nobody holds: in order, by id, and by the time at which they expire. */
export class Backlog {
  private readonly all: Line = new OrderedMap();
  /** Most ids belong to one message, which then needs no line of its own. */
  private readonly byKey = new Map<string, StoredMessage | Line>();
  private readonly expiring = new OrderedMap<StoredMessage, true>([], byExpiry);

  add(message: StoredMessage): void {
    this.all.setElement(message.rank, message);
    if (message.expiresAt !== undefined) this.expiring.setElement(message, true);
    for (const key of keysOf(message)) {
      const filed = this.byKey.get(key);
      if (filed instanceof OrderedMap) filed.setElement(message.rank, message);
      else this.byKey.set(key, filed ? new OrderedMap([filed, message].map((m) => [m.rank, m])) : message);
    }
  }

  remove(message: StoredMessage): void {
    this.all.eraseElementByKey(message.rank);
    if (message.expiresAt !== undefined) this.expiring.eraseElementByKey(message);
    for (const key of keysOf(message)) {
      const filed = this.byKey.get(key);
      if (filed instanceof OrderedMap && filed.size() > 1) filed.eraseElementByKey(message.rank);
      else this.byKey.delete(key);
    }
  }

  first(selector: Selector, afterRank: number): StoredMessage | undefined {
    const filed = selector.key === undefined ? this.all : this.byKey.get(selector.key);
    if (filed instanceof OrderedMap) return firstIn(filed, selector, afterRank);
    return filed && filed.rank > afterRank && selector.matches(filed) ? filed : undefined;
  }

  firstExpired(): StoredMessage | undefined {
    const soonest = this.expiring.front()?.[0];
    return soonest?.expired ? soonest : undefined;
  }
}
