import type { Source } from '../../manifest/source.js';
import type { LoadContext } from '../../manifest/syntax.js';
import { loadTls } from '../../tls/load.js';
import type { S3Config } from './config.js';
import { loadNotify } from './load-notify.js';
import { loadSeedFiles } from './load-seed.js';
import type { S3Keys } from './schema.js';

type Engine = S3Config['engine'];

const MIN_MINIO_SECRET = 8;

/** The keys that only some engines can honour. */
const ENGINES_OF_KEY: [keyof S3Keys, Engine[]][] = [
  ['port', ['embedded', 'minio', 'seaweedfs']],
  ['image', ['minio', 'seaweedfs']],
  ['url', ['external']],
  ['ca', ['external']],
  ['tls', ['embedded']],
  ['domains', ['embedded']],
  ['notify', ['embedded']],
  ['delay', ['embedded']],
  ['fault', ['embedded']],
  ['bandwidth', ['embedded']],
];

function checkKeysFit(declared: S3Keys, engine: Engine, source: Source): void {
  const actual = declared.engine === 'auto' ? `${engine}, which "auto" means on this runtime` : engine;
  for (const [key, engines] of ENGINES_OF_KEY) {
    // The shipped manifest has "port: auto", and must take any engine.
    if (!declared[key] || declared[key] === 'auto' || engines.includes(engine)) continue;
    const fix = `Set "engine: ${engines[0]}", or remove the key.`;
    source.at(key).keyProblem(`"${key}" does not work on the engine ${actual}. ${fix}`);
  }
}

function checkCredentials({ accessKey, secretKey }: S3Keys, engine: Engine, source: Source): void {
  for (const [key, value] of Object.entries({ accessKey, secretKey })) {
    if (engine === 'external' && value === undefined)
      source.at(key).problem('Missing. The external engine needs it.');
  }
  if (engine === 'minio' && secretKey !== undefined && secretKey.length < MIN_MINIO_SECRET)
    source.at('secretKey').problem(`MinIO needs ${MIN_MINIO_SECRET} characters or more.`);
}

async function loadExternal({ url, ca }: S3Keys, source: Source) {
  if (url === undefined) return source.at('url').problem('Missing. The external engine needs its endpoint.');
  const pem = ca === undefined ? undefined : await source.at('ca').text();
  if (pem?.includes('-----BEGIN CERTIFICATE-----') === false)
    source.at('ca').problem(`${ca} holds no PEM certificate. Convert it to PEM.`);
  return { url: url.replace(/\/+$/, ''), ca: pem };
}

export async function load(
  declared: S3Keys,
  source: Source,
  context: LoadContext,
): Promise<S3Config | undefined> {
  const automatic = context.containers ? 'minio' : 'embedded';
  const engine = declared.engine === 'auto' ? automatic : declared.engine;
  checkKeysFit(declared, engine, source);
  checkCredentials(declared, engine, source);
  const { region, accessKey, secretKey, port = 'auto' } = declared;
  const seed = await loadSeedFiles(declared, source.at('seed'));
  const common = { buckets: [...new Set(declared.buckets)], seed, region, accessKey, secretKey };
  if (engine === 'external') {
    const external = await loadExternal(declared, source);
    return external && { ...common, engine, ...external };
  }
  if (engine === 'embedded') {
    const { delay, fault, bandwidth, domains = [] } = declared;
    const tls = await loadTls(declared.tls, source.at('tls'));
    const notify = declared.notify && loadNotify(declared.notify, source.at('notify'), context);
    return { ...common, engine, port, tls, domains, notify, delay, fault, bandwidth };
  }
  if (context.containers) return { ...common, engine, port, image: declared.image };
  return source
    .at('engine')
    .problem(`${engine} runs in a container. Use "--runtime docker", or "engine: embedded".`);
}
