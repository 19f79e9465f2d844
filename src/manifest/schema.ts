import { isIP } from 'node:net';
import { z } from 'zod';
import { bytes, choice, durationMs, positiveNumber, scalar, wholeNumber } from '../base/values.js';
import type { KindSyntax } from './syntax.js';
import { RUNTIMES } from './target.js';

const SMALLEST_MEMORY = 6 * 1024 ** 2;
const MAX_REPLICAS = 64;

const subnet = z.string().refine((text) => {
  const [, address = '', bits] = /^(.*)\/(\d+)$/.exec(text) ?? [];
  return isIP(address) === 4 && Number(bits) <= 29;
}, 'Expected an IPv4 subnet of /29 or larger, such as 172.18.0.0/16.');

export const settingKeys = {
  version: scalar('1, the only version of the format', (typed) => (Number(typed) === 1 ? 1 : undefined))
    .optional()
    .describe('The version of the format: 1.'),
  name: z.string().optional().describe("The environment's name. By default the folder's."),
  runtime: choice(RUNTIMES)
    .optional()
    .describe(
      'Where it runs: local by default, or docker when a host is given. For swarm, the host is a manager.',
    ),
  host: z
    .string()
    .optional()
    .describe('A Docker host: ssh://user@host:port, or an alias from ~/.ssh/config.'),
  ttl: durationMs
    .refine((ms) => ms >= 1000 && ms <= 3650 * 86_400_000, 'Expected a time from 1s to 3650d.')
    .optional()
    .describe('The environment stops by itself this long after the last "up".'),
  seed: wholeNumber(0).optional().describe('The same seed gives the same generated data.'),
  bind: z
    .string()
    .refine((text) => isIP(text) !== 0, 'Expected an IP address, such as 127.0.0.1 or 0.0.0.0.')
    .optional()
    .describe(
      'The address that stubs listen on: loopback on this machine, and every address on a remote host.',
    ),
  network: z
    .strictObject({ subnet: subnet.optional().describe('By default Docker picks one.') })
    .optional()
    .describe("The environment's Docker network."),
  baseImage: z.string().optional().describe('Replaces the Node.js image that the worker image is built on.'),
  include: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('Other manifests to merge in. This file wins where both set a key.'),
};

/** The top-level keys that `run/` reads and checks. */
export const RUN_KEYS = ['suites', 'matrix', 'states'] as const;

export const commonStubKeys = {
  dependsOn: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('Stubs that must answer before this one starts.'),
  resources: z
    .strictObject({
      cpus: positiveNumber(1024).optional(),
      memory: bytes
        .refine((size) => size >= SMALLEST_MEMORY, 'Expected 6MB or more, with the unit.')
        .optional(),
    })
    .optional()
    .describe('Limits for its containers. The local runtime sets none.'),
  replicas: wholeNumber(1, MAX_REPLICAS)
    .optional()
    .describe('How many copies share the work. On a swarm they are spread over the nodes.'),
};

export type Settings = z.output<z.ZodObject<typeof settingKeys>>;
export type CommonKeys = z.output<z.ZodObject<typeof commonStubKeys>>;

/** For editors. */
export function manifestJsonSchema(kinds: readonly KindSyntax[], runKeys: z.ZodRawShape = {}): object {
  const stubs = kinds.map(({ name, keys, description }) =>
    z.strictObject({ kind: z.literal(name), ...keys, ...commonStubKeys }).describe(description),
  );
  const manifest = z.strictObject({
    ...settingKeys,
    stubs: z.record(z.string(), z.union(stubs)).optional(),
    ...runKeys,
  });
  const schema = z.toJSONSchema(manifest, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    reused: 'ref',
    // Where text is expected, a number or a truth value is read as it was written, and a variable fits no pattern.
    override: ({ jsonSchema }) => {
      const isFreeText = jsonSchema.type === 'string' && !jsonSchema.enum && jsonSchema.const === undefined;
      if (isFreeText)
        Object.assign(jsonSchema, { type: ['string', 'number', 'boolean'], pattern: undefined });
    },
  });
  return { title: 'stubctl manifest', ...schema, patternProperties: { '^x-': {} } };
}
