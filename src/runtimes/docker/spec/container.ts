// Pure: a launch as the engine's description of a container.
import type { ContainerCreateOptions, HostConfig, MountSettings } from 'dockerode';
import type { Launch } from '../../../environment/runtime.js';
import { dataFolder, type ImageFacts, WORKER } from './files.js';
import { containerName, type Labels, labelsOf, nameOf, sharedVolumeName, volumeName } from './names.js';

export type ContainerSpec = ContainerCreateOptions & { name: string };

const STOP_GRACE_SECONDS = 10;
export const LOG_ROTATION = { Type: 'json-file', Config: { 'max-size': '5m', 'max-file': '3' } };
export const UNPRIVILEGED = { CapDrop: ['ALL'], SecurityOpt: ['no-new-privileges'] };

/** The engine makes the volume, with these labels, if it does not exist. */
export function volumeMount(
  name: string,
  target: string,
  labels: Labels,
  startsEmpty = false,
): MountSettings {
  const options = { Labels: labels, ...(startsEmpty && { NoCopy: true }) };
  return { Type: 'volume', Source: name, Target: target, VolumeOptions: options } as MountSettings;
}

function programOf({ program }: Launch): Partial<ContainerSpec> {
  if ('worker' in program)
    return { Cmd: ['node', `${WORKER.bundle}/main.entry.js`], WorkingDir: WORKER.folder };
  return 'image' in program
    ? { Cmd: program.args, Entrypoint: program.entrypoint }
    : { Cmd: program.command };
}

function mountsOf(environment: string, launch: Launch, image: ImageFacts): MountSettings[] {
  const { stub, role, replica, volumes = [], savedData } = launch;
  const labels = labelsOf(environment, 'data', { stub, role, replica });
  // Saved data is all that the volume held, so what the image has there must not come back.
  const own = (name: string, path: string) => volumeMount(name, path, labels, savedData !== undefined);
  return [
    own(volumeName(environment, launch), dataFolder(launch, image)),
    ...volumes.map(({ name, path, shared }) =>
      shared
        ? volumeMount(sharedVolumeName(environment, name), path, labelsOf(environment, 'data'))
        : own(`${volumeName(environment, launch)}.volume-${name}`, path),
    ),
  ];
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
  return {
    name: containerName(environment, launch),
    Image: image.name,
    ...programOf(launch),
    Env: Object.entries(launch.env).map((pair) => pair.join('=')),
    Labels: labelsOf(environment, 'process', { stub, role, instance, replica }),
    StopTimeout: launch.stop ? Math.ceil(launch.stop.graceMs / 1000) : STOP_GRACE_SECONDS,
    ...(launch.stop?.signal && { StopSignal: launch.stop.signal }),
    ExposedPorts: Object.fromEntries(Object.keys(bindings).map((key) => [key, {}])),
    NetworkingConfig: { EndpointsConfig: { [network]: { Aliases: launch.answersToName ? [stub] : [] } } },
    HostConfig: {
      NetworkMode: network,
      PortBindings: bindings,
      ExtraHosts: ['host.docker.internal:host-gateway'],
      Mounts: mountsOf(environment, launch, image),
      ...('image' in launch.program && launch.program.init && { Init: true }),
      RestartPolicy: { Name: launch.restart ? 'unless-stopped' : 'no' },
      LogConfig: LOG_ROTATION,
      ...limitsOf(launch, openFiles),
      ...('worker' in launch.program && UNPRIVILEGED),
    },
  };
}
