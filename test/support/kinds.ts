// Two small kinds, for testing the manifest, the plan and the runtime apart from any real one.
import { z } from 'zod';
import { durationMs, flag, port, wholeNumber } from '../../src/base/values.js';
import { defineKind } from '../../src/stubs/kind.js';

export const script = defineKind({
  name: 'script',
  description: 'Runs JavaScript.',
  keys: {
    code: z.string().default('setInterval(() => {}, 1000)'),
    port: port.default('auto'),
    once: flag.default(false),
    file: z.string().optional(),
    labels: z.record(z.string(), z.string()).optional(),
    retry: z.strictObject({ times: wholeNumber(1), pause: durationMs.optional() }).optional(),
  },
  portKeys: ['port'],
  load: async (declared, source) => ({
    ...declared,
    file: declared.file && (await source.at('file').attach()),
  }),
  plan: (config, { secret }) => ({
    server: {
      program: { command: [process.execPath, '-e', config.code, config.file ?? ''] },
      runsOnce: config.once,
      readyCommand: config.once
        ? undefined
        : [process.execPath, '-e', 'require("fs").statSync("data/ready")'],
    },
    ports: { main: { number: config.port } },
    endpoints: { url: { port: 'main', pattern: 'tcp://{host}:{port}' } },
    values: { password: secret('password', 20) },
  }),
});

export const client = defineKind({
  name: 'client',
  description: 'Refers to a script.',
  keys: { to: z.string(), size: wholeNumber(1).default(1) },
  references: { to: 'script' },
  load: (declared) => declared,
  plan: (config) => ({ worker: { module: 'none', config } }),
});

export const kinds = [script, client];
