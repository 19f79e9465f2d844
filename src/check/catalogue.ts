import { z } from 'zod';
import type { SensorType, StepType } from './plugin.js';
import type { Registry } from './registry.js';

function describe({ name, description, keys, results = [] }: StepType | SensorType) {
  const described = Object.entries(keys).map(([key, schema]) => ({
    name: key,
    required: !z.safeParse(schema, undefined).success,
    description: z.globalRegistry.get(schema)?.description ?? '',
  }));
  return { name, description, keys: described, results };
}

/** What `--list-steps` shows. */
export function catalogueOf({ steps, sensors, assertions, reports }: Registry) {
  return {
    steps: [...steps.values()].map(describe),
    sensors: [...sensors.values()].map(describe),
    assertions: [...assertions.keys()].sort(),
    reports: [...reports.keys()],
  };
}

export type Catalogue = ReturnType<typeof catalogueOf>;
