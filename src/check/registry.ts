import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { messageOf } from '../base/errors.js';
import type { Position } from '../manifest/tree.js';
import { assertions } from './assertions/all.js';
import { findPackage } from './peer.js';
import { peerSensors, peerSteps } from './peers/index.js';
import type { AssertionType, Plugin, ReportType, SensorType, StepType } from './plugin.js';
import { reports } from './reports/all.js';
import { sensors } from './sensors/all.js';
import { steps } from './steps/all.js';
import { refuse } from './suite/nodes.js';

const method = z.custom((value) => typeof value === 'function', 'expected a function');
const schema = z.instanceof(z.ZodType, { error: 'expected a schema of zod 4' });
const described = { name: z.string(), description: z.string(), keys: z.record(z.string(), schema) };
const listOf = (shape: z.ZodRawShape) => z.array(z.object(shape)).optional();

const pluginSchema = z.strictObject({
  steps: listOf({ ...described, run: method }),
  sensors: listOf({ ...described, arm: method }),
  assertions: listOf({
    name: z.string().startsWith('Should'),
    takes: z.array(z.unknown()).length(2),
    holds: method,
  }),
  reports: listOf({ name: z.string(), extension: z.string().regex(/^[\w.]+$/), write: method }),
});

function addAll<T extends { name: string }>(table: Map<string, T>, added: T[] = []): void {
  for (const item of added) {
    if (table.has(item.name)) throw new Error(`The name "${item.name}" is taken.`);
    table.set(item.name, item);
  }
}

/** Its default export is a `Plugin`, or a function that is given zod and returns one. */
async function importPlugin(url: string): Promise<Plugin> {
  const { default: exported } = await import(url);
  const plugin = typeof exported === 'function' ? await exported({ z }) : exported;
  const [issue] = pluginSchema.safeParse(plugin).error?.issues ?? [];
  if (issue) throw new Error(`${['Its default export', ...issue.path].join('.')}: ${issue.message}.`);
  return plugin;
}

/** Everything that a suite can name. */
export class Registry {
  readonly steps = new Map<string, StepType>();
  readonly sensors = new Map<string, SensorType>();
  readonly assertions = new Map<string, AssertionType>();
  readonly reports = new Map<string, ReportType>();
  private readonly loaded = new Set<string>();

  constructor() {
    this.add({ steps, sensors, assertions, reports });
    this.add({ steps: peerSteps, sensors: peerSensors });
  }

  add(plugin: Plugin): void {
    addAll(this.steps, plugin.steps);
    addAll(this.sensors, plugin.sensors);
    addAll(this.assertions, plugin.assertions);
    addAll(this.reports, plugin.reports);
  }

  /** `name` is a package, or a path from the folder of `position`. */
  async load(name: string, position: Position): Promise<void> {
    try {
      const url = /^[./]|\.[cm]?js$/.test(name)
        ? pathToFileURL(resolve(position.folder, name)).href
        : findPackage(name, position.folder);
      if (!url) throw new Error(`Run "npm install ${name}", or start the path of a file with "./".`);
      if (!this.loaded.has(url)) this.add(await importPlugin(url));
      this.loaded.add(url);
    } catch (error) {
      refuse(position, `Cannot load the plug-in "${name}". ${messageOf(error)}`);
    }
  }
}
