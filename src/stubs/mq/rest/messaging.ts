import { hasCode } from '../../../base/errors.js';
import { LONGEST_TIMER_MS } from '../../../base/units.js';
import type { Consumer, Queue } from '../broker/queue.js';
import { correlationKey, messageKey, type Selector, type StoredMessage } from '../broker/stored.js';
import { encodeAmqp } from '../wire/amqp.js';
import { newId } from '../wire/ids.js';
import { TEXT_FORMAT } from '../wire/message.js';
import {
  fromRest,
  readCorrelationId,
  readMessageId,
  toRestHeaders,
  writeCorrelationId,
  writeMessageId,
} from '../wire/rest.js';
import { type Exchange, HttpError, readBody, sendJson, wholeNumberIn } from './exchange.js';
import { IdMemory } from './id-memory.js';

const DEFAULT_LIST_LIMIT = 10;
/** The last is what curl sends unasked. */
const TEXT_TYPE = /^(text\/|application\/([\w.-]+\+)?(json|xml)\b|application\/x-www-form-urlencoded)/i;

function textOf(body: Buffer, contentType = 'text/plain'): string {
  if (!TEXT_TYPE.test(contentType))
    throw new HttpError(415, 'The REST API carries text alone. Send Content-Type: text/plain;charset=utf-8.');
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(body);
  } catch (error) {
    if (hasCode(error, 'ERR_ENCODING_NOT_SUPPORTED'))
      throw new HttpError(415, `Unknown charset ${charset}. Use utf-8.`);
    throw new HttpError(400, `The body is not valid ${charset}. Name its charset in Content-Type.`);
  }
}

function selectorOf({ query, version }: Exchange): Selector {
  const messageId = readMessageId(query.get('messageId') ?? undefined);
  const correlationId = readCorrelationId(query.get('correlationId') ?? undefined, version);
  return {
    key: messageId ? messageKey(messageId) : correlationId && correlationKey(correlationId),
    // The key sees to the rest.
    matches: (message) => !correlationId || message.correlationId?.hex === correlationId.hex,
  };
}

/** The `message` and `messagelist` resources of a queue. */
export class Messaging {
  private readonly ids = new IdMemory();

  async put({ manager, request, response, version }: Exchange, queue: Queue): Promise<void> {
    const body = await readBody(request, (bytes) => queue.checkSize(bytes));
    const sent = fromRest(request.headers, textOf(body, request.headers['content-type']), version);
    const messageId = newId();
    const message = {
      ...sent,
      messageId,
      correlationId: this.ids.recall(sent.correlationId),
      putAt: Date.now(),
    };
    manager.put(queue, encodeAmqp(message), message);
    manager.store.flush();
    response
      .writeHead(201, { 'ibm-mq-md-messageId': writeMessageId(messageId, version), 'content-length': 0 })
      .end();
  }

  get(exchange: Exchange, queue: Queue): void {
    const { manager, request, response, query } = exchange;
    const waitMs = Math.min(wholeNumberIn(query, 'wait', 0), LONGEST_TIMER_MS);
    let taken = false;
    const consumer: Consumer = {
      selector: selectorOf(exchange),
      wantsMore: () => !taken && !response.writableEnded && request.socket.writable,
      take: (message) => {
        taken = true;
        queue.acknowledge(message);
        // Not at once: this may be the middle of a commit, which must reach the journal whole.
        process.nextTick(() => {
          manager.store.flush();
          this.send(exchange, message);
        });
      },
    };
    queue.serve(consumer);
    if (taken) return;
    const giveUp = () => taken || this.send(exchange, undefined);
    const timer = waitMs > 0 ? setTimeout(giveUp, waitMs) : undefined;
    response.once('close', () => {
      clearTimeout(timer);
      queue.withdraw(consumer);
    });
    if (!timer) giveUp();
  }

  browse(exchange: Exchange, queue: Queue): void {
    this.send(exchange, queue.peek(selectorOf(exchange)));
  }

  list(exchange: Exchange, queue: Queue): void {
    const { response, query, version } = exchange;
    const found = queue.browse(selectorOf(exchange), wholeNumberIn(query, 'limit', DEFAULT_LIST_LIMIT));
    const messages = found.map((message) => ({
      messageId: writeMessageId(message.messageId, version),
      correlationId: message.correlationId && writeCorrelationId(message.correlationId, version),
      format: typeof message.read().body === 'string' ? TEXT_FORMAT : 'MQNONE',
    }));
    sendJson(response, 200, { messages });
  }

  private send({ response, version }: Exchange, stored: StoredMessage | undefined): void {
    if (!stored) {
      response.writeHead(204).end();
      return;
    }
    const message = stored.read();
    this.ids.remember(message.messageId);
    this.ids.remember(message.correlationId);
    // As bytes, or Node.js would write the headers in the body's encoding.
    const body = Buffer.from(message.body);
    const type = typeof message.body === 'string' ? 'text/plain;charset=utf-8' : 'application/octet-stream';
    const headers = {
      ...toRestHeaders(message, version),
      'content-type': type,
      'content-length': body.length,
    };
    response.writeHead(200, headers).end(body);
  }
}
