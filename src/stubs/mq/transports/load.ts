import { existsSync } from 'node:fs';
import { UsageError } from '../../../base/errors.js';
import { packageFile } from '../../../base/package.js';
import { suggest } from '../../../base/suggest.js';
import type { Source } from '../../../manifest/source.js';
import type { Declared, LoadContext } from '../../../manifest/syntax.js';
import type { PlanContext } from '../../kind.js';
import type { MqConfig } from '../config.js';
import { hasIbmmq, IBMMQ_PACKAGE, INSTALL_HINT } from './mqi/ibmmq.js';
import type { MqiSettings, TransportName, TransportSettings } from './settings.js';
import type { transportKeys } from './transport-schema.js';

type Keys = Declared<typeof transportKeys>;

const ADDRESS_KEYS = { amqp: 'amqpUrl', rest: 'restUrl', mqi: 'connectionName' } as const;

function offeredBy({ engine, external }: MqConfig): TransportName[] {
  if (engine === 'embedded') return ['amqp', 'rest'];
  if (engine === 'ibm-mq') return ['mqi', 'rest'];
  return (['amqp', 'rest', 'mqi'] as const).filter((name) => external?.[ADDRESS_KEYS[name]]);
}

function chooseTransport(named: TransportName | undefined, source: Source, manager: MqConfig) {
  const offered = offeredBy(manager);
  const choices = `Choose from: ${offered.join(', ')}.`;
  const isExternal = manager.engine === 'external';
  if (named === undefined) {
    if (!isExternal || offered.length === 1) return offered[0];
    return source.problem(`Missing. The external queue manager can be reached in several ways. ${choices}`);
  }
  if (offered.includes(named)) return named;
  if (!isExternal) return source.problem(`The ${manager.engine} engine does not speak ${named}. ${choices}`);
  return source.problem(
    `The mq stub has no "${ADDRESS_KEYS[named]}". Add that, or choose from: ${offered.join(', ')}.`,
  );
}

async function loadKeyStore(
  { keyStore, ...rest }: NonNullable<Keys['mqi']>,
  source: Source,
): Promise<MqiSettings | undefined> {
  if (keyStore === undefined) return rest;
  const attached = await source.attach();
  if (attached === undefined) return undefined;
  if (rest.keyStorePassword !== undefined) return { ...rest, keyStore: attached };
  const stash = source.filePath.replace(/\.\w+$/, '.sth');
  if (existsSync(stash)) return { ...rest, keyStore: attached, stash: await source.attach(stash) };
  return source.problem('It has no .sth file beside it. Add that, or give "keyStorePassword".');
}

/** `source` is the stub. The `mqi` key is left alone by other transports, so that one manifest suits every engine. */
export async function loadTransport(
  declared: Keys,
  source: Source,
  manager: MqConfig,
  { containers }: LoadContext,
): Promise<TransportSettings | undefined> {
  const name = chooseTransport(declared.transport, source.at('transport'), manager);
  if (name !== 'mqi') return name && { name };
  const mqi = await loadKeyStore(declared.mqi ?? {}, source.at('mqi', 'keyStore'));
  const acceptLicense = declared.acceptLicense ?? manager.acceptLicense;
  if (containers) return mqi && { name, mqi: { ...mqi, acceptLicense } };
  const packageFolder = [source.position.folder, process.cwd(), packageFile()].find(hasIbmmq);
  if (packageFolder === undefined) return source.at('transport').problem(INSTALL_HINT);
  return mqi && { name, mqi: { ...mqi, packageFolder } };
}

/** For `WorkerNeed.packages`. Throws a `UsageError` where a licence has to be accepted first. */
export function packagesFor({ name, mqi }: TransportSettings, stub: PlanContext): string[] | undefined {
  if (name !== 'mqi' || !stub.containers) return undefined;
  if (mqi?.acceptLicense) return [IBMMQ_PACKAGE];
  throw new UsageError(
    [
      `"${stub.name}" uses the mqi transport, whose image downloads IBM's client. Only you can accept its licence.`,
      '  To accept it:  add --accept-license, or "acceptLicense: true" to the stub',
      '  To do without: set "transport: rest"',
    ].join('\n'),
  );
}

/** Notes a queue that the `mq` stub does not list. An external queue manager may have any. */
export function checkQueue(queue: string, source: Source, { engine, queues }: MqConfig): void {
  if (engine === 'external' || queues.includes(queue)) return;
  source.problem(`The mq stub lists no queue "${queue}". ${suggest(queue, queues)}`);
}
