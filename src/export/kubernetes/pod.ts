// A unit as a pod. Whatever may be secret goes into `secret`.
import { posix } from 'node:path';
import { WORKER } from '../../runtimes/docker/spec/files.js';
import { REPLICA_VARIABLE } from '../../worker/spec.js';
import type { Image } from '../images.js';
import { helperCommand, KNOCKS_VARIABLE } from '../inside/orders.js';
import type { Blueprint } from '../target.js';
import type { Unit } from '../units.js';
import { knocksBefore, probesOf } from './probes.js';
import type { Secret } from './secret.js';

const FILES_VOLUME = 'files';
/** The folder would otherwise be root's, and a worker writes its key store for IBM's client there. */
const WORK_VOLUME = { name: 'work', path: WORKER.folder, source: { emptyDir: {} } };
const POD_INDEX = "metadata.labels['apps.kubernetes.io/pod-index']";

/** Meets the "restricted" Pod Security Standard. */
const UNPRIVILEGED = {
  runAsNonRoot: true,
  runAsUser: WORKER.uid,
  runAsGroup: WORKER.uid,
  allowPrivilegeEscalation: false,
  capabilities: { drop: ['ALL'] },
  seccompProfile: { type: 'RuntimeDefault' },
};

export interface PodInputs {
  blueprint: Blueprint;
  secret: Secret;
  imageName(image: Image): string;
  /** The unit's volumes. One without a `source` comes from a claim template. */
  volumes: { name: string; path: string; source?: object }[];
}

function programOf({ spec, launch, plan }: Unit, secret: Secret) {
  const env = Object.entries(launch.env).map(([name, value]) =>
    name === REPLICA_VARIABLE
      ? { name, valueFrom: { fieldRef: { fieldPath: POD_INDEX } } }
      : secret.variable(name, value),
  );
  // Kubernetes replaces $(NAME) in these. A user's words may hold a secret, and so come that way.
  const word = (text: string) => {
    if (!plan.server?.wired) return text.replaceAll('$', '$$$$');
    const name = `STUBCTL_WORD_${env.length}`;
    env.push(secret.variable(name, text));
    return `$(${name})`;
  };
  const [command, args] = [spec.Entrypoint, spec.Cmd].map((words) => words && [words].flat().map(word));
  return { command, args, workingDir: spec.WorkingDir, env: env.length > 0 ? env : undefined };
}

function resourcesOf({ launch: { resources } }: Unit) {
  const { cpus, memory } = resources ?? {};
  const limits = { cpu: cpus && `${Math.ceil(cpus * 1000)}m`, memory: memory && String(memory) };
  return cpus || memory ? { requests: limits, limits } : undefined;
}

/** One by one, so that what the image has beside them stays. They are root's, and readable by the pod's group. */
function filesOf({ entries }: Unit, secret: Secret) {
  return entries.flatMap((entry) => {
    if (!('text' in entry || 'localPath' in entry)) return [];
    const key = secret.keep(posix.basename(entry.path), entry);
    return [{ key, path: entry.path, mode: (entry.mode | 0o040) & 0o555 }];
  });
}

function waiterOf(unit: Unit, { blueprint, secret, imageName }: PodInputs) {
  const knocks = knocksBefore(unit, blueprint.units);
  if (knocks.length === 0) return undefined;
  return {
    name: 'wait',
    image: imageName(blueprint.helper),
    args: helperCommand('wait'),
    env: [secret.variable(KNOCKS_VARIABLE, JSON.stringify(knocks))],
    resources: resourcesOf(unit),
    securityContext: UNPRIVILEGED,
  };
}

export function podOf(unit: Unit, inputs: PodInputs) {
  const { launch, spec, ports, image } = unit;
  const { secret, imageName } = inputs;
  const volumes = [...(launch.role === 'worker' ? [WORK_VOLUME] : []), ...inputs.volumes];
  const files = filesOf(unit, secret);
  const items = files.map(({ key, mode }) => ({ key, path: key, mode }));
  const waiter = waiterOf(unit, inputs);
  const container = {
    name: launch.role,
    image: imageName(image),
    ...programOf(unit, secret),
    ports: ports.length > 0 ? ports.map(({ inside }) => ({ containerPort: inside })) : undefined,
    ...probesOf(unit),
    resources: resourcesOf(unit),
    securityContext: launch.role === 'worker' ? UNPRIVILEGED : undefined,
    volumeMounts: [
      ...volumes.map(({ name, path }) => ({ name, mountPath: path })),
      ...files.map(({ key, path }) => ({
        name: FILES_VOLUME,
        mountPath: path,
        subPath: key,
        readOnly: true,
      })),
    ],
  };
  return {
    automountServiceAccountToken: false,
    // A Service named mq would otherwise give every container a variable MQ_PORT.
    enableServiceLinks: false,
    terminationGracePeriodSeconds: spec.StopTimeout,
    securityContext: { fsGroup: launch.data?.uid ?? WORKER.uid },
    initContainers: waiter && [waiter],
    containers: [container],
    volumes: [
      ...volumes.flatMap(({ name, source }) => (source ? [{ name, ...source }] : [])),
      ...(items.length > 0 ? [{ name: FILES_VOLUME, secret: { secretName: secret.name, items } }] : []),
    ],
  };
}
