import { join } from 'node:path';
import { shellQuote } from '../../base/quote.js';
import { contextFiles, type Image, toBuild } from '../images.js';
import { type Blueprint, MODE, type Rendering, SECRETS, type Target } from '../target.js';
import type { Unit } from '../units.js';
import { yamlOf } from '../yaml.js';
import { checkNames, defaultNamespace } from './names.js';
import { type Cluster, objectsOf } from './objects.js';

const FILES = {
  objects: 'objects.yaml',
  secrets: `${SECRETS}/secrets.yaml`,
  build: `${SECRETS}/build-images.sh`,
};

export interface KubernetesOptions {
  environment: string;
  /** One that exists. By default the export has one of its own. */
  namespace?: string;
  /** Where the images that must be built are pushed, and pulled from. */
  registry?: string;
  storageBytes?: number;
}

/** It lies among the secrets, because a build's arguments can hold one. */
function buildScript(images: Image[], { imageName }: Cluster, pushes: boolean): string {
  const commands = toBuild(images).flatMap((image) => {
    const { folder, dockerfile, target, args } = image.build;
    const options = [
      ...['--tag', imageName(image), '--file', `${folder}/${dockerfile}`],
      ...(target ? ['--target', target] : []),
      ...Object.entries(args).flatMap(([name, value]) => ['--build-arg', `${name}=${value}`]),
    ];
    return [
      ['docker', 'build', ...options, folder],
      ...(pushes ? [['docker', 'push', imageName(image)]] : []),
    ];
  });
  const lines = commands.map((words) => words.map(shellQuote).join(' '));
  return ['set -eu', 'cd "$(dirname "$0")/.."', ...lines, ''].join('\n');
}

function notesOn(units: Unit[]): string[] {
  const differences: [string, (unit: Unit) => unknown][] = [
    [
      'has a shared folder of its own, which no other pod sees',
      ({ volumes }) => volumes.some(({ shared }) => shared),
    ],
    ['is restarted whenever it ends', ({ launch, plan }) => !launch.restart && !plan.server?.runsOnce],
    ["is stopped by its image's signal, not by stopSignal", ({ spec }) => spec.StopSignal],
  ];
  return differences.flatMap(([what, applies]) => {
    const names = units.filter(applies).map(({ plan }) => `"${plan.name}"`);
    return names.length > 0
      ? [`In Kubernetes, ${names.length > 1 ? 'each of ' : ''}${names.join(', ')} ${what}.`]
      : [];
  });
}

function render(all: Blueprint, cluster: Cluster, options: KubernetesOptions): Rendering {
  // A workload makes the other replicas from the first.
  const units = all.units.filter(({ launch }) => !launch.replica);
  checkNames(units);
  const objects = units.map((unit) => objectsOf(unit, { ...all, units }, cluster));
  const own = options.namespace
    ? []
    : [{ apiVersion: 'v1', kind: 'Namespace', metadata: { name: cluster.namespace } }];
  const images = [all.helper, ...units.map(({ image }) => image)];
  const kustomization = {
    apiVersion: 'kustomize.config.k8s.io/v1beta1',
    kind: 'Kustomization',
    resources: [FILES.objects, FILES.secrets],
  };
  const files = [
    { path: 'kustomization.yaml', text: yamlOf(kustomization), mode: MODE.open },
    { path: FILES.objects, text: yamlOf(...own, ...objects.flatMap(({ open }) => open)), mode: MODE.open },
    { path: FILES.secrets, text: yamlOf(...objects.map(({ secret }) => secret)), mode: MODE.secret },
    {
      path: FILES.build,
      text: buildScript(images, cluster, options.registry !== undefined),
      mode: MODE.secret,
    },
    ...contextFiles(images),
  ];
  return { files, notes: notesOn(units) };
}

export function kubernetes(options: KubernetesOptions): Target {
  const { environment, namespace = defaultNamespace(environment), registry, storageBytes } = options;
  const imageName = ({ name, build }: Image) =>
    build && registry ? `${registry.replace(/\/$/, '')}/${name}` : name;
  return {
    name: 'kubernetes',
    // Every pod of the cluster can reach a Service, so admin APIs must ask for their tokens.
    bind: '0.0.0.0',
    hostOf: (stub) => `${stub.toLowerCase()}.${namespace}.svc`,
    render: (blueprint) => render(blueprint, { namespace, storageBytes, imageName }, options),
    steps: (folder) => [
      `sh ${shellQuote(join(folder, FILES.build))}`,
      `kubectl apply --server-side --kustomize ${shellQuote(folder)}`,
    ],
  };
}
