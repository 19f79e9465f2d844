import { askWorker, type Environment } from '../environment/control.js';
import { isReplicated, type ReplicaRecord, replicasOf } from '../environment/replicas.js';
import type { Usage } from '../environment/runtime.js';
import { processesOf } from '../environment/status.js';
import { countOf, type Distribution, middleMs, upperBoundMs } from '../worker/measure/histogram.js';
import type { Sample } from '../worker/measure/sample.js';
import { usageOf } from './gather.js';

const ANSWER_TIMEOUT_MS = 3000;
/** Doublings from 0.25 ms to 33 s. Each is also the bound of one of our own buckets, so the counts are exact. */
const BOUNDS_MS = Array.from({ length: 18 }, (_, doublings) => 0.25 * 2 ** doublings);

interface Scraped {
  labels: string;
  up: boolean;
  total?: Sample;
  latest?: Sample;
  usage?: Usage;
}

type Metric = [name: string, help: string, value: (stub: Scraped) => number | Distribution | undefined];

const times = (factor: number, value?: number) => (value === undefined ? undefined : value * factor);

/** A name that ends in `_total` is a counter, and a distribution is a histogram. */
const METRICS: Metric[] = [
  ['up', "Whether the stub's worker answers, or else its program runs.", ({ up }) => Number(up)],
  [
    'saturated',
    'Whether it failed to keep up in the last second.',
    ({ latest }) => latest && Number(latest.strain !== undefined),
  ],
  ['done_total', 'Requests, messages or uploads done.', ({ total }) => total?.done],
  ['wanted_total', 'Uploads or messages that a stream was asked for.', ({ total }) => total?.wanted],
  ['errors_total', 'Failures that were not asked for.', ({ total }) => total?.errors],
  ['faults_total', 'Faults that were injected.', ({ total }) => total?.faults],
  ['missed_total', 'Work that was given up for want of capacity.', ({ total }) => total?.missed],
  ['asked_delay_seconds', 'The delay that was asked for.', ({ total }) => total?.asked],
  ['added_delay_seconds', 'The time that the stub added on top.', ({ total }) => total?.added],
  ['backlog', 'Work that waits its turn.', ({ latest }) => latest?.backlog],
  ['busy_ratio', "The event loop's use in the last second.", ({ latest }) => latest?.busy],
  [
    'loop_delay_seconds',
    "The event loop's longest stall in the last second.",
    ({ latest }) => times(0.001, latest?.loopDelayMs),
  ],
  [
    'cpu_seconds_total',
    'CPU time of the server, or else the worker.',
    ({ total, usage }) => usage?.cpuSeconds ?? times(0.001, total?.cpuMs),
  ],
  [
    'memory_bytes',
    'Memory of the server, or else the worker.',
    ({ latest, usage }) => (usage ?? latest)?.memoryBytes,
  ],
  [
    'throttled_ratio',
    "The share of periods in which the server's CPU limit held it back.",
    ({ usage }) => usage?.throttledShare,
  ],
];

function histogramLines(name: string, labels: string, distribution: Distribution): string[] {
  const upTo = (boundMs: number) =>
    countOf(distribution.filter(([bucket]) => upperBoundMs(bucket) <= boundMs));
  const sumMs = distribution.reduce((sum, [bucket, count]) => sum + count * middleMs(bucket), 0);
  return [
    ...BOUNDS_MS.map((boundMs) => `${name}_bucket{${labels},le="${boundMs / 1000}"} ${upTo(boundMs)}`),
    `${name}_bucket{${labels},le="+Inf"} ${countOf(distribution)}`,
    `${name}_sum{${labels}} ${sumMs / 1000}`,
    `${name}_count{${labels}} ${countOf(distribution)}`,
  ];
}

function family([short, help, read]: Metric, stubs: Scraped[]): string[] {
  const name = `stubctl_${short}`;
  let type = name.endsWith('_total') ? 'counter' : 'gauge';
  const lines = stubs.flatMap((stub) => {
    const value = read(stub);
    if (!Array.isArray(value)) return value === undefined ? [] : [`${name}{${stub.labels}} ${value}`];
    type = 'histogram';
    return histogramLines(name, stub.labels, value);
  });
  return lines.length === 0 ? [] : [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines];
}

async function figuresOf(
  environment: Environment,
  name: string,
  stub: ReplicaRecord,
): Promise<Pick<Scraped, 'up' | 'total' | 'latest'>> {
  if (!stub.roles.includes('worker'))
    return { up: processesOf(name, stub, await environment.site.processes())[0]?.state === 'running' };
  const call = { path: '/total', replica: stub.replica, signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) };
  return { up: true, ...(await askWorker<Pick<Scraped, 'total' | 'latest'>>(environment, name, call)) };
}

async function scrape(environment: Environment, name: string, stub: ReplicaRecord): Promise<Scraped> {
  const { replica } = stub;
  // Names hold nothing that a label would have to escape.
  const common = `environment="${environment.record.name}",stub="${name}",kind="${stub.kind}"`;
  const labels = isReplicated(stub) ? `${common},replica="${replica}"` : common;
  const [figures, server] = await Promise.allSettled([
    figuresOf(environment, name, stub),
    usageOf(environment, name, stub),
  ]);
  const usage = server.status === 'fulfilled' ? server.value : undefined;
  // A failure to answer is what `up` reports.
  return { labels, usage, ...(figures.status === 'fulfilled' ? figures.value : { up: false }) };
}

/** The whole environment, in Prometheus's text format. */
export async function prometheusText(environment: Environment): Promise<string> {
  const running = Object.entries(environment.record.stubs).filter(([, stub]) => !stub.stopped);
  const stubs = await Promise.all(
    running.flatMap(([name, stub]) => replicasOf(stub).map((replica) => scrape(environment, name, replica))),
  );
  return `${METRICS.flatMap((metric) => family(metric, stubs)).join('\n')}\n`;
}
