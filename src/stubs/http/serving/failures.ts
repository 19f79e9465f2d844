// Smocker's own statuses and messages, which its users' scripts look for.
import { messageOf } from '../../../base/errors.js';
import { writeJson } from '../../../behaviour/query/json.js';
import type { MockPlan } from '../config.js';
import { headOf, type Reply, replyOf } from '../server/reply.js';
import { Request } from '../server/request.js';
import { requestView } from '../sessions/views.js';

export const NO_MOCK = { status: 666, message: 'No mock found matching the request' };
export const SPENT = { status: 666, message: 'Matching mock found but was exceeded' };

const INTERNAL = { status: 600, message: 'Smocker internal error' };
const ENGINE = { status: 601, message: 'Error during template engine execution' };
const PROXY = { status: 602, message: 'Error during request redirection' };

const ECHOED_BODY_BYTES = 64 * 1024;

export function explanation(
  { status, message }: typeof NO_MOCK,
  request: Request,
  details: object = {},
): Reply {
  const short = Request.from(
    { ...request, body: request.body.subarray(0, ECHOED_BODY_BYTES) },
    request.arrivedAt,
  );
  const body = writeJson({ message, ...details, request: requestView(short) });
  return replyOf(headOf(status, [['Content-Type', 'application/json']]), `${body}\n`);
}

export function failureReply(request: Request, error: unknown, type?: MockPlan['answer']['type']): Reply {
  const { status, message } = type ? { static: ENGINE, dynamic: ENGINE, proxy: PROXY }[type] : INTERNAL;
  return explanation({ status, message: `${message}: ${messageOf(error)}` }, request);
}
