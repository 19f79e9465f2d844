// Pure: a service and its tasks, as the state of one process.
import type { ProcessState } from '../../../environment/runtime.js';
import type { Service, Task } from '../api.js';
import { STARTED_LABEL } from './names.js';

const ENDED = ['complete', 'failed', 'shutdown', 'rejected', 'orphaned'];

export const hasEnded = ({ Status }: Task) => ENDED.includes(Status.State);

/** Why the engine could not start it. The end of one that did start is told by its exit code. */
export function refusalOf({ Status: { Err } }: Task): string | undefined {
  return Err === undefined || Err.startsWith('task: non-zero exit') ? undefined : Err;
}

/** `tasks` are the service's own, oldest first. */
export function stateOf({ Spec }: Service, tasks: Task[]): Omit<ProcessState, 'id'> {
  if (Spec.Mode.Replicated?.Replicas === 0) {
    if (!Spec.Labels[STARTED_LABEL]) return { state: 'created', restarts: 0 };
    return { state: 'exited', restarts: 0, reason: 'its service was scaled to 0' };
  }
  const current = tasks.at(-1);
  const facts = {
    restarts: Math.max(0, tasks.length - 1),
    container: current?.Status.ContainerStatus?.ContainerID?.slice(0, 12) || undefined,
  };
  if (current?.Status.State === 'running') return { ...facts, state: 'running' };
  const last = tasks.findLast(hasEnded);
  if (!last) return { ...facts, state: 'created' };
  const refusal = refusalOf(last);
  return {
    ...facts,
    state: Spec.TaskTemplate.RestartPolicy?.Condition === 'none' ? 'exited' : 'restarting',
    exitCode: last.Status.ContainerStatus?.ExitCode,
    reason: refusal && `Docker says: ${refusal}`,
  };
}
