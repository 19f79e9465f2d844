import { z } from 'zod';
import { bytes, durationMs, flag, oneOrMore, port, wholeNumber } from '../../base/values.js';
import { bandwidth } from '../../behaviour/bandwidth-schema.js';
import { delay } from '../../behaviour/delay-schema.js';
import { tls } from '../../tls/schema.js';
import { DEFAULT_HISTORY, DEFAULT_MAX_BODY_BYTES, DEFAULT_REQUEST_TIMEOUT_MS } from './limits.js';
import { mock } from './load/mock-schema.js';
import { capacity, fault, webUrl } from './load/parts-schema.js';

const origin = z
  .string()
  .refine(
    (text) => URL.canParse(text) && new URL(text).origin === text,
    'Expected an origin with no path, such as https://app.example.com.',
  );

export const cors = z.strictObject({
  origins: oneOrMore(origin).optional().describe('Any, by default.'),
  credentials: flag.default(true).describe('Whether pages may send cookies.'),
  maxAge: durationMs.default(600_000).describe('How long a browser may keep the answer to a preflight.'),
});

const history = z.strictObject({
  entries: wholeNumber(0, 1_000_000).default(DEFAULT_HISTORY.entries).describe('0 keeps none.'),
  bytes: bytes.default(DEFAULT_HISTORY.bytes),
});

const limits = z.strictObject({
  body: bytes
    .refine((size) => size <= 256 * 1024 ** 2, 'Expected 256MB or less.')
    .default(DEFAULT_MAX_BODY_BYTES)
    .describe("A request's largest body."),
  requestTime: durationMs
    .refine((ms) => ms >= 100 && ms <= 86_400_000, 'Expected a time from 100ms to 24h.')
    .default(DEFAULT_REQUEST_TIMEOUT_MS)
    .describe('How long a client may take to send one request.'),
});

export const keys = {
  port: port.default('auto').describe('Where the mocks are served.'),
  adminPort: port.default('auto').describe("Where Smocker's admin API is served."),
  mocks: z
    .union([z.string(), z.array(z.union([z.string(), mock]))])
    .optional()
    .describe(
      "Mocks in Smocker's format, extended, and files that hold such lists. The last that matches answers.",
    ),
  openapi: z
    .union([z.string(), z.record(z.string(), z.unknown())])
    .optional()
    .describe('An OpenAPI 3.0 or 3.1 file or document, whose every operation is served.'),
  delay: delay.optional().describe("Replaces every mock's own delay."),
  fault: fault.optional().describe("Replaces every mock's own faults."),
  bandwidth: bandwidth.optional().describe('How fast bodies are sent, where a mock does not say.'),
  capacity: capacity.optional().describe('A limit shared by all mocks that have none of their own.'),
  workers: wholeNumber(1, 64).default(1).describe('How many processes, and so cores, serve.'),
  tls,
  http2: flag.default(false).describe('Choose HTTP/2 when a TLS client offers both versions.'),
  cors: z.union([flag, cors]).optional().describe('Answer preflights, and let web pages read the replies.'),
  history: history.prefault({}).describe('How much of its latest traffic a session keeps.'),
  limits: limits.prefault({}).describe('What a client may send.'),
  persist: flag.default(false).describe('Keep sessions across restarts, until "down --volumes".'),
  sessions: z
    .string()
    .optional()
    .describe("Sessions to begin with: an export, or Smocker's persistence folder."),
  dependencies: oneOrMore(webUrl)
    .default([])
    .describe('/_status/healthz is healthy only while these URLs answer 200.'),
  debug: flag.default(false).describe('Log every response.'),
};
