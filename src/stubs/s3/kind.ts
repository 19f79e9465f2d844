import { defineKind } from '../kind.js';
import { load } from './load.js';
import { plan } from './plan.js';
import { keys } from './schema.js';

export const s3 = defineKind({
  name: 's3',
  description: 'An S3 object store.',
  replicable: { whyNot: 'Each copy would hold objects of its own.' },
  keys,
  references: { 'notify.to': 'mq' },
  portKeys: ['port'],
  tunable: ['delay', 'fault', 'bandwidth'],
  load,
  plan,
});
