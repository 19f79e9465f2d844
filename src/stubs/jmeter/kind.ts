import { z } from 'zod';
import { bytes } from '../../base/values.js';
import { defineKind } from '../kind.js';
import { DEFAULT_IMAGE, type JmeterConfig, jmeterServer } from './command.js';
import { attachFiles } from './files.js';

const SMALLEST_HEAP_BYTES = 64 * 1024 ** 2;

const paths = z.union([z.string(), z.array(z.string())]).optional();

export const jmeter = defineKind({
  name: 'jmeter',
  description: "Runs a JMeter plan once, with the other stubs' endpoints as its properties.",
  replicable: { whyNot: 'Each copy would run the whole plan, and its load cannot be divided.' },
  keys: {
    plan: z.string().describe('The .jmx file.'),
    jars: paths.describe('Plugins and libraries for the class path.'),
    files: paths.describe('Data files that the plan reads. Each keeps its place relative to the plan.'),
    properties: z.record(z.string(), z.string()).default({}).describe('More JMeter properties.'),
    heap: bytes
      .refine((size) => size >= SMALLEST_HEAP_BYTES, 'Expected 64MB or more, with the unit.')
      .optional()
      .describe("The size of Java's heap. 1GB by default."),
    image: z
      .string()
      .min(1)
      .default(DEFAULT_IMAGE)
      .describe('On Docker: an image whose entry point is jmeter.'),
  },
  dependsOnAll: true,
  async load({ properties, heap, image }, source): Promise<JmeterConfig> {
    return { files: await attachFiles(source), properties, image, heapBytes: heap };
  },
  plan: (config, { containers }) => ({ server: jmeterServer(config, containers) }),
});
