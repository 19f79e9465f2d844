import { S3Client } from '@aws-sdk/client-s3';
import type { Peer } from '../../worker/spec.js';

const CONNECT_TIMEOUT_MS = 10_000;

/** Callers bound their own concurrency. The SDK's 50 would queue behind their backs. */
const MAX_SOCKETS = 4096;

/** With no logger, the SDK writes its own warnings to the console. Callers report failures themselves. */
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/**
 * A client of an `s3` stub, on any engine. Every setting that the SDK would otherwise take from `AWS_*`,
 * `~/.aws` or the instance metadata service is given here.
 */
export function createS3Client({ fields, tls }: Peer, { maxAttempts = 3 } = {}): S3Client {
  // The SDK has no option for its notice about Node.js releases, which users of stubctl cannot act on.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const { url, region, accessKey = '', secretKey = '' } = fields;
  const agent = { keepAlive: true, maxSockets: MAX_SOCKETS };
  return new S3Client({
    endpoint: url,
    region,
    credentials: { accessKeyId: accessKey, secretAccessKey: secretKey },
    forcePathStyle: true,
    requestHandler: {
      connectionTimeout: CONNECT_TIMEOUT_MS,
      httpAgent: agent,
      httpsAgent: { ...agent, ...tls },
    },
    logger: SILENT,
    maxAttempts,
    retryMode: 'standard',
    defaultsMode: 'legacy',
    requestChecksumCalculation: 'WHEN_SUPPORTED',
    responseChecksumValidation: 'WHEN_SUPPORTED',
    authSchemePreference: ['sigv4'],
    sigv4aSigningRegionSet: [],
    disableS3ExpressSessionAuth: true,
    useArnRegion: false,
    useDualstackEndpoint: false,
    useFipsEndpoint: false,
    userAgentAppId: 'stubctl',
  });
}
