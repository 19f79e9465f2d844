// From the source or target that a client asks for to a link.
import type { Typed } from 'rhea';
import type { Queue } from '../broker/queue.js';
import type { QueueManager } from '../broker/queue-manager.js';
import { EVERYTHING, type Selector } from '../broker/stored.js';
import { parseSelector } from '../selector/parse.js';
import { decodeAmqp } from '../wire/amqp.js';
import { type Fields, numberIn, textIn, types } from '../wire/amqp-values.js';
import { type Destination, IncomingLink } from './incoming-link.js';
import type { Opened } from './link.js';
import { OutgoingLink } from './outgoing-link.js';
import { ACCEPTED, AmqpError, composite, fieldsOf, isSet, nameOf } from './protocol.js';
import type { Client, Session } from './session.js';

const SETTLED_MODE = 1;
const SELECTOR_FILTERS = new Set<unknown>([0x468c_0000_0004, 'apache.org:selector-filter:string']);

/** Where these are among the fields of a source or a target. */
const AT = {
  address: 0,
  dynamic: 4,
  targetCapabilities: 6,
  distribution: 6,
  filters: 7,
  sourceCapabilities: 10,
};

function refuseTopics(capabilities: Typed | undefined): void {
  const asked = [capabilities?.value].flat().map(String);
  if (asked.some((name) => name.endsWith('topic')))
    throw new AmqpError('amqp:not-implemented', 'The embedded engine has queues, and no topics.');
}

function selectorIn(filters: Typed | undefined): Selector {
  const [filter, ...others] = fieldsOf(filters).filter(
    (item, index) => index % 2 === 1 && item?.value !== null,
  );
  if (!filter) return EVERYTHING;
  if (others.length === 0 && SELECTOR_FILTERS.has(filter.descriptor?.value))
    return parseSelector(textIn(filter) ?? '');
  throw new AmqpError('amqp:not-implemented', 'The only filter that a link can have is one JMS selector.');
}

const named = (terminus: Fields, queue: Queue) => terminus.with(AT.address, types.wrap_string(queue.name));

export function openOutgoing(session: Session, handle: number, attach: Fields): Opened {
  const [, , , settleMode, , asked] = attach;
  const { manager } = session.client;
  const source = fieldsOf(asked);
  refuseTopics(source[AT.sourceCapabilities]);
  const selector = selectorIn(source[AT.filters]);
  const ownsQueue = isSet(source[AT.dynamic]);
  const queue = ownsQueue ? manager.createTemporary() : manager.queue(textIn(source[AT.address]) ?? '');
  const browsing = textIn(source[AT.distribution]) === 'copy';
  const presettled = numberIn(settleMode) === SETTLED_MODE;
  return {
    link: new OutgoingLink(session, handle, { queue, selector, browsing, presettled, ownsQueue }),
    terminus: ownsQueue ? composite('source', named(source, queue)) : asked,
  };
}

function coordinator({ transactions }: Client): Destination {
  const destination: Destination = {
    maxBodyBytes: 0,
    receive: (encoded) => transactions.control(destination, encoded),
    close: () => transactions.rollBackAll(destination),
  };
  return destination;
}

/** With no queue of its own, a link is a relay: each message names one. */
function toQueue(manager: QueueManager, own: Queue | undefined, ownsQueue: boolean): Destination {
  const candidates = own ? [own.definition] : [manager.config.limits, ...manager.config.definitions];
  return {
    maxBodyBytes: Math.max(...candidates.map(({ maxMessageBytes }) => maxMessageBytes)),
    receive(encoded, transaction) {
      const message = decodeAmqp(encoded);
      manager.put(manager.queue(own?.name ?? message.to ?? ''), encoded, message, transaction);
      return ACCEPTED;
    },
    close() {
      if (own && ownsQueue) manager.deleteTemporary(own);
    },
  };
}

export function openIncoming(session: Session, handle: number, attach: Fields): Opened {
  const [, , , , , , asked, , , deliveryCount] = attach;
  const { manager } = session.client;
  const linkTo = (destination: Destination) =>
    new IncomingLink(session, handle, numberIn(deliveryCount) ?? 0, destination);
  if (nameOf(asked) === 'coordinator') return { link: linkTo(coordinator(session.client)), terminus: asked };

  const target = fieldsOf(asked);
  refuseTopics(target[AT.targetCapabilities]);
  if (isSet(target[AT.dynamic])) {
    const queue = manager.createTemporary();
    return {
      link: linkTo(toQueue(manager, queue, true)),
      terminus: composite('target', named(target, queue)),
    };
  }
  const address = textIn(target[AT.address]);
  const queue = address ? manager.queue(address) : undefined;
  return { link: linkTo(toQueue(manager, queue, false)), terminus: composite('target', target) };
}
