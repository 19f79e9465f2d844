// Pure: units as Compose's services.
import { isIPv6 } from 'node:net';
import { DEFAULT_READY_TIMEOUT_MS } from '../../environment/readiness.js';
import { replicaWords } from '../../environment/replicas.js';
import { UNPRIVILEGED } from '../../runtimes/docker/spec/container.js';
import type { Image } from '../images.js';
import { GIVEN, helperCommand, KNOCKS_VARIABLE } from '../inside/orders.js';
import type { Blueprint } from '../target.js';
import { predecessorsOf, type Unit } from '../units.js';
import { GIVEN_FILES, type Mount, stagedAt } from './mounts.js';

/** A stub's name has no dot, and no role is called so. */
const PREPARE = 'stubctl.prepare';
const CHECK = { interval: '3s', timeout: '10s', retries: 5 };
const FINISHED = { condition: 'service_completed_successfully' };

export interface Service {
  name: string;
  open: object;
  /** What may hold a secret. */
  secret?: object;
}

export function serviceName({ launch }: Unit): string {
  return [launch.stub, ...(launch.answersToName ? [] : [launch.role]), ...replicaWords(launch)].join('.');
}

function builtFrom({ name, build }: Image) {
  if (!build) return { image: name };
  const { folder, dockerfile, target } = build;
  return { image: name, pull_policy: 'never', build: { context: `./${folder}`, dockerfile, target } };
}

/** The helper image is built once, by the service that all others wait for. */
function imageKeys(image: Image, { helper }: Blueprint) {
  return image.name === helper.name ? { image: image.name, pull_policy: 'never' } : builtFrom(image);
}

function healthcheckOf({ check, plan }: Unit) {
  const seconds = Math.ceil((plan.readyTimeoutMs ?? DEFAULT_READY_TIMEOUT_MS) / 1000);
  return check && { test: ['CMD', ...check], ...CHECK, start_period: `${seconds}s` };
}

function settingsOf({ spec, launch, ports }: Unit) {
  const { HostConfig: host = {}, StopTimeout, StopSignal, WorkingDir } = spec;
  const published = ports.map(
    ({ address, number, inside }) => `${isIPv6(address) ? `[${address}]` : address}:${number}:${inside}`,
  );
  return {
    working_dir: WorkingDir,
    init: host.Init,
    labels: { 'stubctl.export.instance': launch.instance },
    ports: published.length > 0 ? published : undefined,
    networks: launch.replica ? { default: { aliases: [launch.stub] } } : undefined,
    extra_hosts: host.ExtraHosts,
    restart: host.RestartPolicy?.Name,
    stop_signal: StopSignal,
    stop_grace_period: `${StopTimeout}s`,
    cpus: launch.resources?.cpus,
    mem_limit: host.Memory,
    memswap_limit: host.MemorySwap,
    cap_drop: host.CapDrop,
    security_opt: host.SecurityOpt,
    logging: { driver: host.LogConfig?.Type, options: host.LogConfig?.Config },
  };
}

function startOrder(unit: Unit, units: Unit[]) {
  const before = predecessorsOf(unit, units);
  const waits = [...before.map(({ ready }) => ready), unit.waitOn];
  const conditions = [
    [PREPARE, FINISHED],
    ...before.map((other) => [
      serviceName(other),
      { condition: other.check ? 'service_healthy' : 'service_started' },
    ]),
    ...waits.flatMap(({ exits }) => exits.map((stub) => [stub, FINISHED])),
  ];
  return { dependsOn: Object.fromEntries(conditions), knocks: waits.flatMap(({ knocks }) => knocks) };
}

/** The unit's service, after one that waits for it where its image may have no tool to wait with. */
export function servicesOf(unit: Unit, mounts: Mount[], blueprint: Blueprint): Service[] {
  const { spec, launch, image, plan } = unit;
  const name = serviceName(unit);
  const { dependsOn, knocks } = startOrder(unit, blueprint.units);
  const gate = {
    name: `${name}.wait`,
    open: {
      ...imageKeys(blueprint.helper, blueprint),
      command: helperCommand('wait'),
      extra_hosts: spec.HostConfig?.ExtraHosts,
      cap_drop: UNPRIVILEGED.CapDrop,
      depends_on: dependsOn,
    },
    secret: { environment: { [KNOCKS_VARIABLE]: JSON.stringify(knocks) } },
  };
  const gates = knocks.length > 0 ? [gate] : [];
  const words = { entrypoint: spec.Entrypoint, command: spec.Cmd };
  const isUsers = plan.server?.wired === true;
  const keys = imageKeys(image, blueprint);
  const open = {
    ...keys,
    ...(!isUsers && words),
    ...settingsOf(unit),
    volumes: mounts,
    healthcheck: healthcheckOf(unit),
    depends_on: { ...dependsOn, ...(gates.length > 0 && { [gate.name]: FINISHED }) },
  };
  const secret = {
    ...(isUsers && words),
    ...(Object.keys(launch.env).length > 0 && { environment: launch.env }),
    ...('build' in keys && { build: { args: image.build?.args } }),
  };
  return [...gates, { name, open, secret: Object.keys(secret).length > 0 ? secret : undefined }];
}

export function prepareService({ helper }: Blueprint, volumes: string[]): Service {
  const keys = builtFrom(helper);
  const open = {
    ...keys,
    build: { ...keys.build, args: helper.build?.args },
    command: helperCommand('prepare'),
    user: '0:0',
    network_mode: 'none',
    cap_drop: UNPRIVILEGED.CapDrop,
    cap_add: ['CHOWN', 'DAC_OVERRIDE', 'FOWNER'],
    security_opt: UNPRIVILEGED.SecurityOpt,
    volumes: [`./${GIVEN_FILES}:${GIVEN.folder}:ro`, ...volumes.map((name) => `${name}:${stagedAt(name)}`)],
  };
  return { name: PREPARE, open };
}
