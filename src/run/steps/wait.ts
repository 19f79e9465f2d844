import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../../base/errors.js';
import { formatDuration } from '../../base/units.js';
import { whyNotYet } from '../../environment/probes.js';
import { filled } from '../../environment/wiring.js';
import type { Probe } from '../../stubs/needs.js';
import { withoutFinished } from '../session/adapt.js';
import type { Stage } from './stage.js';
import { variablesHere } from './variables.js';

const POLL_MS = 100;

/** A file is looked for on this machine, relative to `folder`. */
export async function waitFor(probes: Probe[], folder: string, { session, signal }: Stage): Promise<void> {
  const { environment, plan, shared, request } = session;
  const hasFile = async (path: string) => {
    await shared.sync();
    return existsSync(resolve(folder, filled(path, await variablesHere(session, {}))));
  };
  const viewpoint = { environment, bind: plan.addresses.bind, signal, hasFile };
  for (const probe of withoutFinished(probes, request.from?.finished ?? [])) {
    const deadline = Date.now() + probe.timeoutMs;
    for (let why = await whyNotYet(probe, viewpoint); why; why = await whyNotYet(probe, viewpoint)) {
      if (Date.now() > deadline)
        throw new StubctlError(`It waited ${formatDuration(probe.timeoutMs)} for "${probe.label}": ${why}.`);
      await sleep(POLL_MS, undefined, { signal });
    }
  }
}
