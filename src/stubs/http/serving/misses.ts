import { nearestMock } from '../mocks/nearest.js';
import type { Reply } from '../server/reply.js';
import type { Request } from '../server/request.js';
import type { Session } from '../sessions/session.js';
import { mockView } from '../sessions/views.js';
import { explanation, NO_MOCK, SPENT } from './failures.js';

/** The search for the nearest mock gets this share of the time, and may save up so much of it. */
const SHARE_OF_TIME = 0.05;
const MOST_SAVED_MS = 500;

const NOT_SEARCHED = { hint: 'Too many requests match nothing for each to be told its nearest mock.' };

/** Explains why nothing answered, without letting a flood of misses slow the hits. */
export class Misses {
  count = 0;
  private savedMs = MOST_SAVED_MS;
  private searchedAt = performance.now();

  explain(request: Request, session: Session): Reply {
    this.count++;
    const spent = session.spentFor(request);
    if (spent.length === 0) return explanation(NO_MOCK, request, this.nearest(request, session));
    // Verification finds out from this that a mock was called too often.
    for (const { state } of spent) state.count++;
    const differences = spent.map(
      ({ plan, state }) => `times is ${plan.times}, but this is call ${state.count}`,
    );
    return explanation(SPENT, request, { differences, nearest: spent.map(mockView) });
  }

  private nearest(request: Request, { mocks, scenarios }: Session): object {
    const startedAt = performance.now();
    this.savedMs = Math.min(MOST_SAVED_MS, this.savedMs + (startedAt - this.searchedAt) * SHARE_OF_TIME);
    this.searchedAt = startedAt;
    if (this.savedMs <= 0) return NOT_SEARCHED;
    const found = nearestMock(mocks, request, scenarios);
    const details = found ? { differences: found.differences, nearest: [mockView(found.mock)] } : {};
    this.savedMs -= performance.now() - startedAt;
    return details;
  }
}
