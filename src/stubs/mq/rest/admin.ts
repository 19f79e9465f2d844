// The few MQSC commands that load tests and scalers send: a queue's depth, and emptying it between runs.
import type { Queue } from '../broker/queue.js';
import type { QueueManager } from '../broker/queue-manager.js';
import { REASON } from '../wire/reasons.js';
import { type Exchange, HttpError, readBody, sendJson } from './exchange.js';

const MAX_COMMAND_BYTES = 64 * 1024;
const COMPLETION = { ok: 0, failed: 2 };
const COMMAND_FAILED = 3008;
const QUEUE_QUALIFIERS = ['qlocal', 'ql', 'queue', 'q', 'qstatus', 'qs'];
const PLAIN_COMMAND = /^\s*(\w+)\s+(\w+)\s*\(\s*(?:'([^']*)'|([^\s')]*))\s*\)/;
const SUPPORTED =
  'The embedded engine runs DISPLAY and CLEAR on queues alone, such as {"type":"runCommandJSON","command":"display",' +
  '"qualifier":"qlocal","name":"DEV.QUEUE.1","responseParameters":["curdepth"]}.';

interface Command {
  verb: string;
  qualifier: string;
  name: string;
  /** It came as MQSC text, and is answered in text. */
  plain: boolean;
}

function checkSize(bytes: number): void {
  if (bytes > MAX_COMMAND_BYTES)
    throw new HttpError(413, `A command may have up to ${MAX_COMMAND_BYTES} bytes.`);
}

function readCommand(body: Buffer): Command {
  let sent: {
    type?: unknown;
    command?: unknown;
    qualifier?: unknown;
    name?: unknown;
    parameters?: { command?: unknown };
  };
  try {
    sent = JSON.parse(body.toString()) ?? {};
  } catch {
    throw new HttpError(400, `The body is not JSON. ${SUPPORTED}`);
  }
  const text = (value: unknown) => (typeof value === 'string' ? value : '');
  if (sent.type === 'runCommandJSON')
    return { verb: text(sent.command), qualifier: text(sent.qualifier), name: text(sent.name), plain: false };
  const [, verb = '', qualifier = '', quoted, bare = ''] =
    PLAIN_COMMAND.exec(text(sent.parameters?.command)) ?? [];
  return { verb, qualifier, name: quoted ?? bare.toUpperCase(), plain: true };
}

function queuesNamed({ queues }: QueueManager, name: string): Queue[] {
  if (name.endsWith('*'))
    return [...queues.values()].filter((queue) => queue.name.startsWith(name.slice(0, -1)));
  const queue = queues.get(name);
  return queue ? [queue] : [];
}

const saying = (sentence: string, plain: boolean) => (plain ? { text: [sentence] } : { message: [sentence] });

function display(queue: Queue, plain: boolean): object {
  const { name, maxDepth, maxMessageBytes } = queue.definition;
  const { depth: curdepth, put, got } = queue.counters();
  const parameters = { queue: name, type: 'QLOCAL', curdepth, maxdepth: maxDepth, maxmsgl: maxMessageBytes };
  // The last two are our own, for another environment that uses this one as its external engine.
  if (!plain) return { parameters: { ...parameters, put, got } };
  const shown = Object.entries(parameters).map(([key, value]) => `${key.toUpperCase()}(${value})`);
  return saying(`AMQ8409I: ${shown.join('   ')}`, plain);
}

function clear(queue: Queue, plain: boolean): object {
  queue.clear();
  return saying(`AMQ8022I: ${queue.name} was cleared.`, plain);
}

const VERBS = new Map(Object.entries({ display, dis: display, clear }));

export async function runMqsc({ manager, request, response }: Exchange): Promise<void> {
  const { verb, qualifier, name, plain } = readCommand(await readBody(request, checkSize));
  const run = VERBS.get(verb.toLowerCase());
  if (!run || !QUEUE_QUALIFIERS.includes(qualifier.toLowerCase())) throw new HttpError(400, SUPPORTED);
  const done = queuesNamed(manager, name).map((queue) => ({
    completionCode: COMPLETION.ok,
    reasonCode: 0,
    ...run(queue, plain),
  }));
  manager.store.flush();
  if (done.length > 0) {
    sendJson(response, 200, {
      commandResponse: done,
      overallCompletionCode: COMPLETION.ok,
      overallReasonCode: 0,
    });
    return;
  }
  const failure = { completionCode: COMPLETION.failed, reasonCode: REASON.UNKNOWN_OBJECT_NAME };
  sendJson(response, 200, {
    commandResponse: [{ ...failure, ...saying(`AMQ8147E: There is no queue "${name}".`, plain) }],
    overallCompletionCode: COMPLETION.failed,
    overallReasonCode: COMMAND_FAILED,
  });
}
