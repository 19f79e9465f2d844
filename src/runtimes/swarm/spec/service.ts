// Pure: the container that the docker runtime would make, as a service that is held to one node.
import type { MountSettings } from 'dockerode';
import { isLoopback } from '../../../environment/addresses.js';
import type { Launch } from '../../../environment/runtime.js';
import type { ContainerSpec } from '../../docker/spec/container.js';
import { LABEL, type Labels, labelsOf } from '../../docker/spec/names.js';
import { MANAGER_LABEL, networkName, serviceName } from './names.js';

const NS_PER_SECOND = 1e9;
/** Swarm has no back-off, so this is also the pace of a crash loop. */
const RESTART_DELAY_NS = 0.5 * NS_PER_SECOND;

export interface SecretMount {
  SecretID: string;
  SecretName: string;
  File: { Name: string; UID: string; GID: string; Mode: number };
}

export interface ServiceParts {
  scope: string;
  manager: string;
  launch: Launch;
  container: ContainerSpec;
  /** Given a tag, the node would first ask a registry for it. */
  imageId: string;
  secrets: SecretMount[];
}

/** Even the first replica has its number, since a filter cannot ask that a label be absent. */
export function processLabels(scope: string, { stub, role, instance, replica = 0, node }: Launch): Labels {
  return { ...labelsOf(scope, 'process', { stub, role, instance, node }), [LABEL.replica]: String(replica) };
}

function taskContainer({ scope, launch, container, imageId, secrets }: ServiceParts) {
  const { Mounts, CapDrop, SecurityOpt, Ulimits, Init, ExtraHosts = [] } = container.HostConfig ?? {};
  return {
    Image: imageId,
    Command: container.Entrypoint,
    Args: container.Cmd,
    Dir: container.WorkingDir,
    Env: container.Env,
    Labels: processLabels(scope, launch),
    Mounts: Mounts as MountSettings[],
    Secrets: secrets,
    Hosts: ExtraHosts.map((entry: string) => entry.split(':').reverse().join(' ')),
    StopSignal: container.StopSignal,
    StopGracePeriod: (container.StopTimeout ?? 0) * NS_PER_SECOND,
    CapabilityDrop: CapDrop,
    Privileges: { NoNewPrivileges: SecurityOpt?.includes('no-new-privileges') },
    Ulimits,
    Init,
  };
}

/** Swarm publishes on every address, so a port that is meant for loopback is not published at all. */
function publishedPorts({ ports }: Launch) {
  return ports
    .filter(({ address }) => !isLoopback(address))
    .map(({ number, inside }) => ({ PublishMode: 'host', PublishedPort: number, TargetPort: inside }));
}

/** It is made with no task, and started by scaling it to one. */
export function serviceSpec(parts: ServiceParts) {
  const { scope, manager, launch, container } = parts;
  const { NanoCpus, Memory, LogConfig } = container.HostConfig ?? {};
  return {
    Name: serviceName(scope, launch),
    Labels: { ...processLabels(scope, launch), [MANAGER_LABEL]: manager },
    Mode: { Replicated: { Replicas: 0 } },
    TaskTemplate: {
      ContainerSpec: taskContainer(parts),
      // Its data is on that node. A stream that began again elsewhere would send its objects twice.
      Placement: { Constraints: [`node.id==${launch.node}`] },
      Networks: [{ Target: networkName(scope), Aliases: launch.answersToName ? [launch.stub] : [] }],
      Resources: { Limits: { NanoCPUs: NanoCpus, MemoryBytes: Memory } },
      RestartPolicy: { Condition: launch.restart ? 'any' : 'none', Delay: RESTART_DELAY_NS },
      LogDriver: { Name: LogConfig?.Type, Options: LogConfig?.Config },
    },
    // Neither needs IPVS, and no balancer of Swarm's stands between a load tool and what it measures.
    EndpointSpec: { Mode: 'dnsrr', Ports: publishedPorts(launch) },
  };
}
