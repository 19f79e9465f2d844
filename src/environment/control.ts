import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import type { Socket } from 'node:net';
import { json } from 'node:stream/consumers';
import { StubctlError, UsageError } from '../base/errors.js';
import type { EnvironmentRecord } from './record.js';
import { processId, replicasOf } from './replicas.js';
import type { Site } from './runtime.js';
import { controlToken } from './secrets.js';

const DEFAULT_TIMEOUT_MS = 10_000;

/** An environment that exists, and the way to it. */
export interface Environment {
  site: Site;
  record: EnvironmentRecord;
}

export interface ControlCall {
  method?: string;
  path: string;
  /** By default the first. */
  replica?: number;
  /** Sent as JSON, unless it is a `Buffer`. */
  body?: unknown;
  signal?: AbortSignal;
}

/** Calls a worker's control API, wherever it runs, and gives the response as a stream. */
export async function openControl({ site, record }: Environment, name: string, call: ControlCall) {
  const stub = record.stubs[name];
  const seat = stub && replicasOf(stub)[call.replica ?? 0];
  if (seat?.stopped) throw new StubctlError(`"${name}" is stopped. Start it with "stubctl up ${name}".`);
  if (seat?.controlPort === undefined) throw new StubctlError(`No worker runs for "${name}".`);
  const socket = await site.connect(processId(name, seat, 'worker'), seat.controlPort);
  const outgoing = request({
    method: call.method ?? 'GET',
    path: call.path,
    headers: { authorization: `Bearer ${controlToken(record)}` },
    signal: call.signal,
    // node:http takes any duplex stream, though its types ask for a socket.
    createConnection: () => socket as Socket,
  });
  const { body } = call;
  outgoing.end(body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  const [response] = await once(outgoing, 'response');
  return response as IncomingMessage;
}

/** Asks all of a stub's replicas at once, and gives the outcomes in their order. */
export function askReplicas<Answer>(
  environment: Environment,
  name: string,
  call: ControlCall,
): Promise<PromiseSettledResult<Answer>[]> {
  const stub = environment.record.stubs[name];
  const replicas = stub ? replicasOf(stub) : [];
  return Promise.allSettled(
    replicas.map(({ replica }) => askWorker<Answer>(environment, name, { ...call, replica })),
  );
}

export async function askWorker<Answer>(
  environment: Environment,
  name: string,
  call: ControlCall,
): Promise<Answer> {
  const signal = call.signal ?? AbortSignal.timeout(DEFAULT_TIMEOUT_MS);
  const response = await openControl(environment, name, { ...call, signal });
  const answer = await json(response);
  if (response.statusCode === 200) return answer as Answer;
  const Failure = response.statusCode === 400 ? UsageError : StubctlError;
  throw new Failure(`${name}: ${(answer as { error: string }).error}`);
}
