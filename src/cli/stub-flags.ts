import { Flags, type Interfaces } from '@oclif/core';
import { repeatable } from './flags.js';

/** Flags that stand for a key of the stubs that are being started. */
const KEY_FLAGS = {
  'kb-size': 'kbSize',
  'per-minute': 'perMinute',
  bucket: 'bucket',
  duration: 'duration',
  engine: 'engine',
  'accept-license': 'acceptLicense',
} as const;

export const stubFlags = {
  'kb-size': Flags.string({ summary: "The size of a stream's objects, in KiB." }),
  'per-minute': Flags.string({ summary: "A stream's rate." }),
  bucket: Flags.string({ summary: 'The bucket that a stream fills.' }),
  duration: Flags.string({ summary: 'How long a stream runs, such as 10m.' }),
  engine: Flags.string({ summary: 'What serves the s3 or mq stubs, such as embedded.' }),
  'accept-license': Flags.boolean({ summary: "Accept the licence of IBM's MQ image." }),
  set: Flags.string({ summary: 'Change any key of a stub.', helpValue: 'STUB.KEY=VALUE', ...repeatable }),
};

export type StubFlags = Interfaces.InferredFlags<typeof stubFlags>;

/** As a part of a `ManifestRequest`. */
export function overridesOf(flags: Omit<StubFlags, 'json'>) {
  const keyFlags = Object.entries(KEY_FLAGS).flatMap(([flag, key]) => {
    const value = flags[flag as keyof typeof KEY_FLAGS];
    return value === undefined || value === false ? [] : [{ flag: `--${flag}`, key, value: String(value) }];
  });
  return { keyFlags, settings: flags.set };
}
