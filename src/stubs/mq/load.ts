import type { Source } from '../../manifest/source.js';
import type { Declared, LoadContext } from '../../manifest/syntax.js';
import { loadTls } from '../../tls/load.js';
import {
  ADMIN_USER,
  APP_USER,
  DEFAULT_DEAD_LETTER_QUEUE,
  type MqConfig,
  type QueueDefinition,
  type QueueLimits,
} from './config.js';
import { loadClientTls, loadExternal } from './external.js';
import type { keys } from './keys.js';

type Stub = Declared<typeof keys>;

const DEFAULT_QUEUES = ['DEV.QUEUE.1', 'DEV.QUEUE.2', 'DEV.QUEUE.3'];
/** IBM's depth of 5,000 is gone in seconds when a load test leaves its replies unread. */
const DEFAULT_LIMITS: QueueLimits = { maxDepth: 500_000, maxMessageBytes: 4 * 1024 ** 2 };
const DEFAULT_STORAGE_BYTES = 1024 ** 3;
const ADDRESS_KEYS = ['amqpUrl', 'restUrl', 'connectionName'] as const;

function limitsOf(own: Pick<Stub, 'maxDepth' | 'maxMessageSize'>, otherwise: QueueLimits): QueueLimits {
  return {
    maxDepth: own.maxDepth ?? otherwise.maxDepth,
    maxMessageBytes: own.maxMessageSize ?? otherwise.maxMessageBytes,
  };
}

function definitionsOf(queues: NonNullable<Stub['queues']>, limits: QueueLimits, source: Source) {
  const definitions = new Map<string, QueueDefinition>();
  for (const [index, queue] of queues.entries()) {
    const own = typeof queue === 'string' ? { name: queue } : queue;
    if (definitions.has(own.name)) source.at(index).problem(`"${own.name}" is listed twice. Remove one.`);
    definitions.set(own.name, { name: own.name, ...limitsOf(own, limits) });
  }
  return definitions;
}

function checkIbmUsers(declared: Stub, source: Source): void {
  for (const [key, fixed] of [
    ['user', APP_USER],
    ['adminUser', ADMIN_USER],
  ] as const) {
    if ((declared[key] ?? fixed) !== fixed)
      source
        .at(key)
        .problem(`IBM's image calls this user "${fixed}". Remove the key, or use the embedded engine.`);
  }
}

/** With `auto`, an address would be passed over in silence and the load sent to a queue manager of our own. */
function checkNoAddress(declared: Stub, source: Source): void {
  const key = ADDRESS_KEYS.find((name) => declared[name] !== undefined);
  if (key) source.at(key).keyProblem('This names a queue manager that exists. Add "engine: external".');
}

export async function loadMq(declared: Stub, source: Source, { containers }: LoadContext): Promise<MqConfig> {
  const automatic = containers ? 'ibm-mq' : 'embedded';
  const engine = declared.engine === 'auto' ? automatic : declared.engine;
  const external = engine === 'external';
  if (declared.engine === 'auto') checkNoAddress(declared, source);
  if (engine === 'ibm-mq') checkIbmUsers(declared, source);

  const limits = limitsOf(declared, DEFAULT_LIMITS);
  const listed = declared.queues ?? (external ? [] : DEFAULT_QUEUES);
  const definitions = definitionsOf(listed, limits, source.at('queues'));
  const deadLetterQueue = declared.deadLetterQueue ?? (external ? undefined : DEFAULT_DEAD_LETTER_QUEUE);
  if (deadLetterQueue && !definitions.has(deadLetterQueue)) {
    const sizes = [limits, ...definitions.values()].map(({ maxMessageBytes }) => maxMessageBytes);
    const maxMessageBytes = Math.max(DEFAULT_LIMITS.maxMessageBytes, ...sizes);
    definitions.set(deadLetterQueue, { ...DEFAULT_LIMITS, name: deadLetterQueue, maxMessageBytes });
  }

  const { queueManager, user, password, adminUser, adminPassword, image } = declared;
  return {
    ...{ engine, queueManager, deadLetterQueue, limits, user, password, adminUser, adminPassword, image },
    queues: [...definitions.keys()],
    definitions: [...definitions.values()],
    maxStorageBytes: declared.maxStorage ?? DEFAULT_STORAGE_BYTES,
    port: declared.port ?? 'auto',
    restPort: declared.restPort ?? 'auto',
    allowAnonymous: declared.allowAnonymous ?? false,
    acceptLicense: declared.acceptLicense ?? false,
    mqsc: declared.mqsc === undefined ? undefined : await source.at('mqsc').text(),
    tls: await (external ? loadClientTls : loadTls)(declared.tls, source.at('tls')),
    external: external ? loadExternal(declared, source) : undefined,
  };
}
