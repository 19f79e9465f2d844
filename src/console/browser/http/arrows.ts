import type { Call } from '../../../stubs/http/console-view.js';

/** More would leave no room for the arrows' words. */
const MOST_CALLERS = 4;

export interface Arrow {
  key: string;
  call: Call;
  /** Indexes of `parties`. */
  from: number;
  to: number;
  at: number;
  isReply: boolean;
}

/** `callerOf` names who made a call. The callers stand left of the stub, and its upstreams right of it. */
export function sequenceOf(
  calls: Call[],
  stub: string,
  callerOf: (call: Call) => string,
): { parties: string[]; arrows: Arrow[] } {
  const oldestFirst = calls.toReversed();
  const everyone = [...new Set(oldestFirst.map(callerOf))].sort();
  const callers =
    everyone.length > MOST_CALLERS ? [...everyone.slice(0, MOST_CALLERS - 1), 'others'] : everyone;
  const upstreams = [...new Set(calls.flatMap(({ upstream }) => upstream ?? []))].sort();
  const middle = callers.length;
  const arrows = oldestFirst.flatMap((call) => {
    const caller = Math.min(everyone.indexOf(callerOf(call)), middle - 1);
    const hops = [{ from: caller, to: middle }];
    if (call.upstream) hops.push({ from: middle, to: middle + 1 + upstreams.indexOf(call.upstream) });
    const there = hops.map((hop) => ({ ...hop, at: call.arrivedAt, isReply: false }));
    const back = hops.map(({ from, to }) => ({ from: to, to: from, at: call.repliedAt, isReply: true }));
    return [...there, ...back.reverse()].map((arrow, n) => ({ ...arrow, call, key: `${call.id}.${n}` }));
  });
  return { parties: [...callers, stub, ...upstreams], arrows: arrows.sort((a, b) => a.at - b.at) };
}
