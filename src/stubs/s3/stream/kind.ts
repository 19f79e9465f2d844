import { messageOf } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import { loadPace } from '../../../behaviour/pace/pace-schema.js';
import { createRandom } from '../../../behaviour/random.js';
import { unknownField } from '../../../behaviour/template/fields.js';
import type { Source } from '../../../manifest/source.js';
import { defineKind } from '../../kind.js';
import { s3 } from '../kind.js';
import type { StreamConfig } from './config.js';
import { compileKeys, keyData } from './keys.js';
import { loadContent } from './load-content.js';
import { streamKeys } from './schema.js';

function loadBucket(bucket: string | undefined, source: Source, store: string, listed: string[]) {
  if (bucket === undefined)
    return listed[0] ?? source.problem(`Missing. Name one, or list it in "${store}".`);
  if (listed.includes(bucket) || source.fromCommandLine) return bucket;
  const fix = listed.length > 0 ? suggest(bucket, listed) : 'Add it to its "buckets".';
  return source.problem(`"${store}" does not list the bucket "${bucket}". ${fix}`);
}

/** Makes a few keys, since some slips show only when a template runs. */
async function checkKey(template: string, source: Source, replicas: number): Promise<void> {
  const random = createRandom();
  try {
    const unknown = unknownField(template, { owner: 'A key', names: Object.keys(keyData(0, '', random)) });
    if (unknown) return source.problem(unknown);
    const makeKey = await compileKeys(template, '');
    const first = makeKey(0, random);
    // Three, since a key of the time alone may change between two.
    const second = makeKey(1, random);
    if (replicas > 1 && (first === second || second === makeKey(2, random)))
      source.problem('Replicas would overwrite each other under this key. Add {{ .Index }} or {{ .Uuid }}.');
  } catch (error) {
    source.problem(messageOf(error));
  }
}

export const s3Stream = defineKind({
  name: 's3-stream',
  description: 'Uploads generated objects to an s3 stub, by the clock.',
  keys: streamKeys,
  references: { to: 's3' },
  replicable: true,
  tunable: ['perMinute', 'kbSize'],
  async load(declared, source, context): Promise<StreamConfig | undefined> {
    const { to: store, kbSize: size, gzip, contentType, key, retain, timeout: timeoutMs } = declared;
    const listed = context.configOf(s3, store)?.buckets;
    const bucket = listed && loadBucket(declared.bucket, source.at('bucket'), store, listed);
    const pace = loadPace(declared, source);
    const content = await loadContent(declared, source);
    if (key !== undefined) await checkKey(key, source.at('key'), context.replicas);
    if (retain?.count !== undefined && retain.count < context.replicas) {
      const why = `Each replica keeps a part of it, so it must be at least ${context.replicas}.`;
      source.at('retain', 'count').problem(why);
    }
    if (!bucket || !pace || !content) return undefined;
    const seed = declared.generate?.seed;
    return { store, bucket, size, content, seed, gzip, contentType, key, pace, retain, timeoutMs };
  },
  plan: (config) => ({
    worker: { module: 's3-stream', config },
    whenSaturated:
      'Raise "concurrency" if the store is slow. Otherwise lower "perMinute" or "kbSize", or raise "replicas".',
  }),
});
