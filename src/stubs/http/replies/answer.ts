import type { Random } from '../../../behaviour/random.js';
import type { Params } from '../mocks/conditions.js';
import type { Reply } from '../server/reply.js';
import type { Request } from '../server/request.js';

/** A script may ask for a delay of its own. */
export type Answered = Reply & { delayMs?: number };

/** What a mock replies. It may throw or reject. */
export type Answer = (request: Request) => Answered | Promise<Answered>;

/** What the process lends to its mocks. */
export interface Tools {
  seed?: number;
  workerIndex: number;
  file(attachment: string): string;
  record?(request: Request, reply: Reply): Promise<void>;
}

export interface AnswerParts extends Tools {
  random: Random;
  params(request: Request): Params;
}
