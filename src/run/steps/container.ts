import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../../base/errors.js';
import { launchesOf } from '../../environment/launches.js';
import { place } from '../../environment/place.js';
import type { StubPlan } from '../../environment/plan.js';
import { PortDealer } from '../../environment/ports.js';
import { sameProcess } from '../../environment/replicas.js';
import type { Launch, Site } from '../../environment/runtime.js';
import type { Attachment } from '../../manifest/attachment.js';
import type { ServerNeed } from '../../stubs/needs.js';
import type { ProgramConfig } from '../../stubs/service/program.js';
import { wiredServer } from '../../stubs/service/server.js';
import { RESULTS_VOLUME } from '../model.js';
import { LOGS_FOLDER } from '../session/recorder.js';
import { alongside } from '../time.js';
import type { Stage } from './stage.js';

const TESTER = 'stubctl-tester';
const POLL_MS = 150;
const SEND_LOGS_EVERY_MS = 500;

interface Tester {
  label: string;
  container: ProgramConfig;
  attachments: Attachment[];
}

/** Throws if the runtime cannot run it. */
export function testerServer({ label, container }: Tester, containers: boolean): ServerNeed {
  return {
    ...wiredServer(label, container, { containers, init: true, volumes: [RESULTS_VOLUME] }),
    runsOnce: true,
  };
}

/** It is placed and wired like a stub that depends on all the others, but is no part of the record. */
async function launchOf(tester: Tester, { session, env, signal }: Stage): Promise<Launch> {
  const { runtime, environment } = session;
  const { addresses, groundwork } = session.plan;
  const need = testerServer(tester, runtime.containers);
  const plan: StubPlan = {
    name: TESTER,
    kind: TESTER,
    fingerprint: '',
    resources: undefined,
    tunables: {},
    server: { ...need, env: { ...env, ...need.env } },
    dependsOn: Object.keys(environment.record.stubs),
    attachments: tester.attachments,
  };
  await environment.site.prepare({ ...groundwork, programs: [need.program] }, signal);
  const around = { record: environment.record, addresses, dealer: new PortDealer(runtime, [], []) };
  const [launch] = launchesOf(await place(plan, { ...around, nodes: await runtime.nodes?.() }));
  if (!launch) throw new Error('A server has a launch.');
  return launch;
}

async function untilExited(site: Site, launch: Launch, signal: AbortSignal): Promise<number> {
  for (;;) {
    const found = (await site.processes()).find(({ id }) => sameProcess(id, launch));
    if (!found || found.reason) throw new StubctlError(found?.reason ?? 'Something else removed the tester.');
    if (found.state === 'exited') return found.exitCode ?? 1;
    await sleep(POLL_MS, undefined, { signal });
  }
}

async function withOutput(site: Site, launch: Launch, { signal, output }: Stage): Promise<number> {
  const following = new AbortController();
  let shown = 0;
  const show = async (follow?: AbortSignal) => {
    let count = 0;
    for await (const line of site.logs(launch, { follow })) {
      if (++count <= shown) continue;
      shown = count;
      output(`${line}\n`, 'stdout');
    }
  };
  const follower = Promise.allSettled([show(following.signal)]);
  try {
    return await untilExited(site, launch, signal);
  } finally {
    await site.stop(launch).finally(() => following.abort());
    await follower;
    // Following may have ended before the last lines.
    await show();
  }
}

/** Runs a container on the environment's network, and gives its exit code. What it wrote to its results is kept. */
export async function runContainer(tester: Tester, stage: Stage): Promise<number> {
  const { environment, shared, results } = stage.session;
  const { site } = environment;
  const launch = await launchOf(tester, stage);
  const sendLogs = () => results.push(`${LOGS_FOLDER}/**`);
  await Promise.all([shared.mount(), sendLogs()]);
  await site.create(launch);
  try {
    await site.start(launch);
    return await alongside(SEND_LOGS_EVERY_MS, sendLogs, () => withOutput(site, launch, stage));
  } finally {
    await site.remove(launch);
    await Promise.all([site.removeData(TESTER), results.pull((path) => !path.startsWith(`${LOGS_FOLDER}/`))]);
  }
}
