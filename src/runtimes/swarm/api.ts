// A manager's objects, as far as we use them. Removing what is not there is no error.
import type { ServiceSpec } from 'dockerode';
import type { Engine } from '../docker/engine/engine.js';
import { unlessGone } from '../docker/engine/errors.js';
import type { Labels } from '../docker/spec/names.js';

type Filters = { filters: string };

export interface SwarmNode {
  ID: string;
  Spec: { Availability: string; Labels?: Labels };
  Description?: { Hostname?: string; Platform?: { OS?: string } };
  Status: { State: string; Addr?: string };
  ManagerStatus?: { Addr: string };
}

export interface Service {
  ID: string;
  Version: { Index: number };
  Spec: {
    Name: string;
    Labels: Labels;
    Mode: { Replicated?: { Replicas: number } };
    TaskTemplate: { RestartPolicy?: { Condition?: string } };
  };
}

export interface Task {
  ServiceID: string;
  CreatedAt: string;
  DesiredState: string;
  Status: { State: string; Err?: string; ContainerStatus?: { ContainerID?: string; ExitCode?: number } };
}

export function listNodes(manager: Engine): Promise<SwarmNode[]> {
  return manager.call((docker) => docker.listNodes());
}

export async function listServices(manager: Engine, filters: Filters): Promise<Service[]> {
  return (await manager.call((docker) => docker.listServices(filters))) as unknown as Service[];
}

export function findService(manager: Engine, name: string): Promise<Service | undefined> {
  return unlessGone(manager.call((docker) => docker.getService(name).inspect()));
}

export async function createService(manager: Engine, spec: object): Promise<void> {
  // Given one argument, dockerode also sends it as the registry's login.
  await manager.call((docker) => docker.createService({}, spec as ServiceSpec));
}

export async function updateService(manager: Engine, { ID, Version, Spec }: Service): Promise<void> {
  await manager.call((docker) =>
    docker.getService(ID).update({ _query: { version: Version.Index }, _body: Spec }),
  );
}

export async function removeService(manager: Engine, name: string): Promise<void> {
  await unlessGone(manager.call((docker) => docker.getService(name).remove()));
}

/** By their services' labels. Oldest first, and without those that a stop has done away with. */
export async function listTasks(manager: Engine, filters: Filters): Promise<Task[]> {
  const tasks: Task[] = await manager.call((docker) => docker.listTasks(filters));
  return tasks
    .filter(({ DesiredState }) => DesiredState !== 'remove')
    .sort((a, b) => Date.parse(a.CreatedAt) - Date.parse(b.CreatedAt));
}

export async function createSecret(
  manager: Engine,
  name: string,
  labels: Labels,
  content: Buffer,
): Promise<string> {
  const body = { Name: name, Labels: labels, Data: content.toString('base64') };
  // Given plain options, dockerode copies them all into the URL.
  const { id } = await manager.call((docker) => docker.createSecret({ _query: {}, _body: body }));
  return id;
}

export async function removeSecrets(manager: Engine, filters: Filters): Promise<void> {
  const secrets = await manager.call((docker) => docker.listSecrets(filters));
  await Promise.all(
    secrets.map(({ ID }) => unlessGone(manager.call((docker) => docker.getSecret(ID).remove()))),
  );
}
