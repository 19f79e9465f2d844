import { suggest } from '../../base/suggest.js';
import type { Source } from '../../manifest/source.js';
import type { LoadContext } from '../../manifest/syntax.js';
import { mq } from '../mq/kind.js';
import { checkQueue } from '../mq/transports/load.js';
import { EVENTS, type EventName, type Notify } from './config.js';
import type { S3Keys } from './schema.js';

type Declared = NonNullable<S3Keys['notify']>;

const groupOf = (event: string) => event.replace(/:.*/, ':*');

function eventsIn(patterns: string[], source: Source): EventName[] {
  return patterns.flatMap((written, index) => {
    // AWS's own configuration writes them with this prefix.
    const pattern = written.replace(/^s3:/, '');
    const events = EVENTS.filter((event) => pattern === event || pattern === groupOf(event));
    if (events.length > 0) return events;
    const known = [...new Set(EVENTS.map(groupOf)), ...EVENTS];
    const place = source.type === 'list' ? source.at(index) : source;
    return place.problem(`Unknown event "${written}". ${suggest(pattern, known)}`) ?? [];
  });
}

function targetIn(
  { url, to, queue }: Declared,
  source: Source,
  context: LoadContext,
): Notify['target'] | undefined {
  if (url !== undefined && (to ?? queue) === undefined) return { url };
  if (url !== undefined || to === undefined || queue === undefined)
    return source.keyProblem('Give either "url", or "to" and "queue".');
  const manager = context.configOf(mq, to);
  if (manager) checkQueue(queue, source.at('queue'), manager);
  return { stub: to, queue };
}

/** `source` is the `notify` key. */
export function loadNotify(declared: Declared, source: Source, context: LoadContext): Notify | undefined {
  const { bucket, prefix, suffix } = declared;
  const events = eventsIn(declared.events, source.at('events'));
  const target = targetIn(declared, source, context);
  return target && { target, events, bucket, prefix, suffix };
}
