import { Flags, type Interfaces } from '@oclif/core';
import { locateManifest } from '../manifest/locate.js';
import type { StateFilter } from '../run/states/prune.js';
import { jsonFlag, manifestFlags } from './flags.js';
import { durationFlag } from './values.js';

export const stateFlags = {
  file: manifestFlags.file,
  all: Flags.boolean({ summary: "Every project's on this machine, and not only this manifest's." }),
  'unused-for': Flags.string({ summary: 'Only those that no run has used for this long, such as 2d.' }),
  ...jsonFlag,
};

export function statesOf(flags: Interfaces.InferredFlags<typeof stateFlags>): StateFilter {
  return {
    project: flags.all ? undefined : locateManifest(flags.file).folder,
    unusedForMs: durationFlag('--unused-for', flags['unused-for']),
  };
}
