import { oneAtATime } from '../../base/concurrency.js';

/** For a step that may ask the user. A swarm's nodes are dialled at once, and one answer would go to every open question. */
export const inTurn = oneAtATime();
