import { defineKind } from '../kind.js';
import { load } from './load.js';
import { plan } from './plan.js';
import { keys } from './schema.js';

export const s3 = defineKind({
  name: 's3',
  description: 'An S3 object store.',
  keys,
  references: { 'notify.to': 'mq' },
  portKeys: ['port'],
  tunable: ['delay', 'fault', 'bandwidth'],
  load,
  plan,
});
