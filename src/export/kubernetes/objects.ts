// A unit as its Service, its workload and its Secret.
import type { Image } from '../images.js';
import type { Blueprint } from '../target.js';
import type { Unit } from '../units.js';
import { metadataOf, objectName, selectorOf } from './names.js';
import { podOf } from './pod.js';
import { Secret } from './secret.js';

export interface Cluster {
  namespace: string;
  /** Of each volume's claim. Without it, data lasts as long as its pod. */
  storageBytes?: number;
  imageName(image: Image): string;
}

/** Users are told the port that the host would publish, and other stubs the container's own. */
function serviceOf(unit: Unit, namespace: string): object[] {
  const { ports, controlPort } = unit;
  const targets = new Map([
    ...ports.map(({ number, inside }) => [number, inside] as const),
    ...ports.map(({ inside }) => [inside, inside] as const),
    ...(controlPort ? [[controlPort, controlPort] as const] : []),
  ]);
  if (targets.size === 0) return [];
  const name = objectName(unit);
  const spec = {
    selector: selectorOf(name),
    ports: [...targets].map(([port, targetPort]) => ({ name: `tcp-${port}`, port, targetPort })),
  };
  return [{ apiVersion: 'v1', kind: 'Service', metadata: metadataOf(name, namespace), spec }];
}

function claimOf(storageBytes: number | undefined) {
  return { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: String(storageBytes) } } };
}

function workloadOf(unit: Unit, blueprint: Blueprint, cluster: Cluster, secret: Secret): object[] {
  const { namespace, storageBytes, imageName } = cluster;
  const name = objectName(unit);
  const isJob = unit.plan.server?.runsOnce === true;
  const volumes = unit.volumes.map(({ path, shared }, index) => {
    const own = { name: `data-${index}`, path, claimName: `data-${index}-${name}` };
    if (shared || storageBytes === undefined)
      return { ...own, claimName: undefined, source: { emptyDir: {} } };
    return { ...own, source: isJob ? { persistentVolumeClaim: { claimName: own.claimName } } : undefined };
  });
  const claimed = volumes.flatMap(({ name, claimName }) => (claimName ? [{ name, claimName }] : []));
  const pod = podOf(unit, { blueprint, secret, imageName, volumes });
  const template = {
    metadata: { labels: selectorOf(name), annotations: { 'stubctl.export/instance': unit.launch.instance } },
    spec: { ...pod, restartPolicy: isJob ? 'Never' : 'Always' },
  };
  const metadata = metadataOf(name, namespace);
  if (isJob) {
    const claims = claimed.map(({ claimName }) => ({
      apiVersion: 'v1',
      kind: 'PersistentVolumeClaim',
      metadata: metadataOf(claimName, namespace),
      spec: claimOf(storageBytes),
    }));
    return [
      ...claims,
      { apiVersion: 'batch/v1', kind: 'Job', metadata, spec: { backoffLimit: 0, template } },
    ];
  }
  const templates = claimed.map(({ name }) => ({ metadata: { name }, spec: claimOf(storageBytes) }));
  const spec = {
    serviceName: name,
    replicas: unit.plan.replicas ?? 1,
    podManagementPolicy: 'Parallel',
    selector: { matchLabels: selectorOf(name) },
    template,
    volumeClaimTemplates: templates.length > 0 ? templates : undefined,
  };
  return [{ apiVersion: 'apps/v1', kind: 'StatefulSet', metadata, spec }];
}

export function objectsOf(
  unit: Unit,
  blueprint: Blueprint,
  cluster: Cluster,
): { open: object[]; secret: object } {
  const name = objectName(unit);
  const secret = new Secret(name, unit.plan.name);
  const open = [...serviceOf(unit, cluster.namespace), ...workloadOf(unit, blueprint, cluster, secret)];
  const metadata = metadataOf(name, cluster.namespace);
  return { open, secret: { apiVersion: 'v1', kind: 'Secret', metadata, data: secret.data } };
}
