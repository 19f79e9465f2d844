// Pure: a launch as the engine's description of a container.
import type { ContainerCreateOptions, HostConfig, MountSettings } from 'dockerode';
import type { Launch } from '../../../environment/runtime.js';
import { dataFolder, type ImageFacts, WORKER } from './files.js';
import { containerName, type Labels, labelsOf, nameOf, volumeName } from './names.js';

export type ContainerSpec = ContainerCreateOptions & { name: string };

export const STOP_GRACE_SECONDS = 10;
export const LOG_ROTATION = { Type: 'json-file', Config: { 'max-size': '5m', 'max-file': '3' } };
export const UNPRIVILEGED = { CapDrop: ['ALL'], SecurityOpt: ['no-new-privileges'] };

/** The engine makes the volume, with these labels, if it does not exist. */
export function volumeMount(name: string, target: string, labels: Labels): MountSettings {
  return { Type: 'volume', Source: name, Target: target, VolumeOptions: { Labels: labels } } as MountSettings;
}

function programOf({ program }: Launch): Partial<ContainerSpec> {
  if ('worker' in program)
    return { Cmd: ['node', `${WORKER.bundle}/main.entry.js`], WorkingDir: WORKER.folder };
  return { Cmd: 'image' in program ? program.args : program.command };
}

function portBindings({ ports }: Launch): Record<string, { HostIp: string; HostPort: string }[]> {
  const bindings: ReturnType<typeof portBindings> = {};
  for (const { address, number, inside } of ports) {
    const key = `${inside}/tcp`;
    bindings[key] = [...(bindings[key] ?? []), { HostIp: address, HostPort: String(number) }];
  }
  return bindings;
}

function limitsOf({ resources = {} }: Launch, openFiles: number | undefined): HostConfig {
  return {
    NanoCpus: resources.cpus && Math.round(resources.cpus * 1e9),
    Memory: resources.memory,
    // Memory and swap together: a stub that swaps would spoil the test that it serves.
    MemorySwap: resources.memory,
    Ulimits: openFiles === undefined ? [] : [{ Name: 'nofile', Soft: openFiles, Hard: openFiles }],
  };
}

export function containerSpec(
  environment: string,
  launch: Launch,
  image: ImageFacts,
  openFiles?: number,
): ContainerSpec {
  const { stub, role, instance, replica } = launch;
  const network = nameOf(environment);
  const bindings = portBindings(launch);
  const dataLabels = labelsOf(environment, 'data', { stub, role, replica });
  return {
    name: containerName(environment, launch),
    Image: image.name,
    ...programOf(launch),
    Env: Object.entries(launch.env).map((pair) => pair.join('=')),
    Labels: labelsOf(environment, 'process', { stub, role, instance, replica }),
    StopTimeout: STOP_GRACE_SECONDS,
    ExposedPorts: Object.fromEntries(Object.keys(bindings).map((key) => [key, {}])),
    NetworkingConfig: { EndpointsConfig: { [network]: { Aliases: launch.answersToName ? [stub] : [] } } },
    HostConfig: {
      NetworkMode: network,
      PortBindings: bindings,
      ExtraHosts: ['host.docker.internal:host-gateway'],
      Mounts: [volumeMount(volumeName(environment, launch), dataFolder(launch, image), dataLabels)],
      RestartPolicy: { Name: launch.restart ? 'unless-stopped' : 'no' },
      LogConfig: LOG_ROTATION,
      ...limitsOf(launch, openFiles),
      ...('worker' in launch.program && UNPRIVILEGED),
    },
  };
}
