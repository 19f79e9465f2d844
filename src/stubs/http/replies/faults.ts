import { compileFaults } from '../../../behaviour/fault.js';
import type { Random } from '../../../behaviour/random.js';
import type { HttpFault } from '../config.js';
import {
  type Break,
  encodedHead,
  headOf,
  messageReply,
  type Reply,
  replyOf,
  withType,
} from '../server/reply.js';
import { guessType } from './content-type.js';

export interface Strike {
  rate: number;
  /** Stands in for the mock's reply. A cut has none, since it needs the real one. */
  reply?: Reply;
  breaks?: Break;
}

function strikeOf(fault: HttpFault): Strike {
  const { rate } = fault;
  if ('breaks' in fault) {
    const { breaks } = fault;
    return { rate, breaks, reply: breaks === 'cut' ? undefined : replyOf(headOf(0, []), '') };
  }
  const { status, headers, body } = fault;
  if (body === undefined) return { rate, reply: messageReply(status, 'An injected fault.', headers) };
  return { rate, reply: replyOf(encodedHead(status, withType(headers, guessType(body))), body) };
}

export function compileHttpFaults(faults: HttpFault[] | undefined, random: Random): () => Strike | undefined {
  return compileFaults(faults?.map(strikeOf), random);
}
