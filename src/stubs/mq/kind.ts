import { defineKind } from '../kind.js';
import { planEmbedded } from './embedded.js';
import { planExternal } from './external.js';
import { planIbmMq } from './ibm-mq.js';
import { keys } from './keys.js';
import { loadMq } from './load.js';

const PLANS = { embedded: planEmbedded, 'ibm-mq': planIbmMq, external: planExternal };

export const mq = defineKind({
  name: 'mq',
  description: 'A queue manager: our own over AMQP 1.0 and REST, IBM MQ in a container, or one that exists.',
  replicable: { whyNot: 'Each copy would hold queues of its own.' },
  keys,
  portKeys: ['port', 'restPort'],
  load: loadMq,
  plan: (config, context) => PLANS[config.engine](config, context),
});
