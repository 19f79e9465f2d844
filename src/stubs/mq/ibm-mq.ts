// The `ibm-mq` engine: IBM's container image, started as its documentation says.
import { UsageError } from '../../base/errors.js';
import { withUnixLineEnds } from '../../base/text.js';
import type { PlanContext } from '../kind.js';
import type { FileNeed, Needs } from '../needs.js';
import { accountsOf } from './accounts.js';
import type { CompanionConfig, MqConfig } from './config.js';
import { APP_CHANNEL, CIPHER_SPEC, mqscOf } from './mqsc.js';

const DEVELOPER_IMAGE = 'icr.io/ibm-messaging/mq:9.4.5.0-r2';
const PULL_HINT =
  'IBM publishes this image for amd64 only. Name another with "image", or use --engine embedded.';
const READY_TIMEOUT_MS = 300_000;
const IDENTITY = '/etc/mqm/pki/keys/default';

function tlsFiles({ tls }: MqConfig): FileNeed[] {
  // The image refuses an authority that has the certificate's own subject.
  const selfSigned = tls && 'given' in tls && tls.given.ca === tls.given.cert;
  return [
    { path: `${IDENTITY}/tls.key`, tls: 'key' },
    { path: `${IDENTITY}/tls.crt`, tls: 'cert' },
    ...(selfSigned ? [] : [{ path: `${IDENTITY}/ca.crt`, tls: 'ca' as const }]),
    { path: '/etc/mqm/pki/trust/0/tls.crt', tls: 'clientCa' },
  ];
}

function checkMayStart(config: MqConfig, { name, containers }: PlanContext): void {
  if (!containers) {
    throw new UsageError(
      `"${name}" has the engine ibm-mq, which runs in a container. Use --runtime docker, or --engine embedded.`,
    );
  }
  if (config.acceptLicense) return;
  throw new UsageError(
    [
      `"${name}" runs IBM MQ, whose licence only you can accept.`,
      `  To read it:    docker run --rm -e LICENSE=view ${config.image ?? DEVELOPER_IMAGE}`,
      '  To accept it:  add --accept-license, or "acceptLicense: true" to the stub',
      "  To do without: add --engine embedded (AMQP 1.0 and REST, not IBM's own clients)",
      "The developer image's licence covers development and unit tests on one developer's own machine.",
      'A shared host or a load test needs an image or a queue manager that you are entitled to.',
    ].join('\n'),
  );
}

/** Single files, because /etc/mqm holds the image's own scripts. They run in the order of their names. */
function scripts(config: MqConfig): FileNeed[] {
  const generated = { path: '/etc/mqm/80-stubctl.mqsc', text: mqscOf(config) };
  if (config.mqsc === undefined) return [generated];
  return [generated, { path: '/etc/mqm/90-manifest.mqsc', text: `${withUnixLineEnds(config.mqsc)}\n` }];
}

export function planIbmMq(config: MqConfig, context: PlanContext): Needs {
  checkMayStart(config, context);
  const { queueManager, queues, image, tls } = config;
  const accounts = accountsOf(config, context);
  return {
    engine: 'ibm-mq',
    server: {
      program: image ? { image } : { image: DEVELOPER_IMAGE, pullHint: PULL_HINT },
      env: { LICENSE: 'accept', MQ_QMGR_NAME: queueManager },
      files: [
        ...scripts(config),
        { path: '/run/secrets/mqAppPassword', text: accounts.password },
        { path: '/run/secrets/mqAdminPassword', text: accounts.adminPassword },
        ...tlsFiles(config),
      ],
      data: { path: '/mnt/mqm', uid: 1001 },
      readyCommand: ['chkmqready'],
    },
    worker: {
      module: 'mq-companion',
      config: { queueManager, queues, ours: true } satisfies CompanionConfig,
    },
    ports: {
      channels: { number: config.port, inside: 1414 },
      rest: { number: config.restPort, inside: 9443 },
    },
    endpoints: {
      connectionName: { port: 'channels', pattern: '{host}({port})' },
      restUrl: { port: 'rest', pattern: 'https://{host}:{port}/ibmmq/rest' },
    },
    values: { queueManager, channel: APP_CHANNEL, ...(tls && { cipherSpec: CIPHER_SPEC }), ...accounts },
    // REST is always HTTPS, and nobody could trust the certificate that the image makes for itself.
    tls: tls ?? { generate: { mutual: false, hosts: [] } },
    readyTimeoutMs: READY_TIMEOUT_MS,
  };
}
