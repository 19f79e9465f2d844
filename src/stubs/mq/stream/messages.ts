import { createRandom, type Random, randomUuid } from '../../../behaviour/random.js';
import { randomCharacters } from '../../../behaviour/random-content.js';
import { compileTemplate } from '../../../behaviour/template/compile.js';
import type { WorkerContext } from '../../../worker/worker.js';
import { compileContent } from '../responder/content.js';
import type { Message } from '../transports/transport.js';
import { idFromText, newId } from '../wire/ids.js';
import type { StreamConfig } from './config.js';

/** With a seed a message depends on its index alone, so one that is sent again after a crash is the same. */
export function compileMessages(
  { content, sizeBytes, replyTo, correlationId = '' }: StreamConfig,
  { seed, file, replica }: Pick<WorkerContext, 'seed' | 'file' | 'replica'>,
): (index: number, tunedBytes?: number) => Message {
  let current = createRandom();
  const random: Random = () => current();
  const make = compileContent(content, { random, file, replica });
  const text = (bytes: number) => Buffer.concat([...randomCharacters(bytes, random)]).toString('latin1');
  const renderId = compileTemplate(correlationId, { random });
  return (index, bytes = sizeBytes) => {
    if (seed !== undefined) current = createRandom(seed, 'message', index);
    const data = { Index: index, Uuid: randomUuid(random) };
    const [id, putAt] = [renderId(data), Date.now()];
    return Object.assign(make(data, bytes === undefined ? undefined : text(bytes)), {
      messageId: newId(),
      correlationId: id ? idFromText(id) : undefined,
      replyTo,
      putAt,
      expiresAt: content.expiry && putAt + content.expiry,
    });
  };
}
