// Pure: a manifest as one environment of a run needs it.
import type { Manifest } from '../../manifest/load.js';
import type { Kind } from '../../stubs/kind.js';
import type { Needs, Probe } from '../../stubs/needs.js';

export interface Adaptation {
  name: string;
  stubs: string[];
  /** Jobs that a saved state has already run. */
  finished: string[];
  /** Fixed ports give way, since other copies run beside this one. */
  autoPorts: boolean;
}

function withAutoPorts(needs: Needs, containers: boolean): Needs {
  const ports = Object.entries(needs.ports ?? {}).map(([name, { number, inside }]) => {
    // On its own network nothing clashes, and an image may rely on the number.
    const kept = containers && number !== 'auto' ? (inside ?? number) : inside;
    return [name, { number: 'auto', inside: kept }];
  });
  return { ...needs, ports: Object.fromEntries(ports) };
}

export function withoutFinished(probes: Probe[] = [], finished: string[]): Probe[] {
  const stubOf = (probe: Probe) => ('exit' in probe ? probe.exit : 'log' in probe ? probe.stub : '');
  return probes.filter((probe) => !finished.includes(stubOf(probe)));
}

function afterJobs(needs: Needs, finished: string[]): Needs {
  const { server } = needs;
  if (!server) return needs;
  const [waitOn, ready] = [server.waitOn, server.ready].map(
    (probes) => probes && withoutFinished(probes, finished),
  );
  return { ...needs, server: { ...server, waitOn, ready } };
}

export function adapt(
  manifest: Manifest<Kind>,
  { name, stubs, finished, autoPorts }: Adaptation,
): Manifest<Kind> {
  const adapted = (kind: Kind): Kind => ({
    ...kind,
    plan(config, context) {
      const needs = afterJobs(kind.plan(config, context), finished);
      return autoPorts ? withAutoPorts(needs, context.containers) : needs;
    },
  });
  return {
    ...manifest,
    target: { ...manifest.target, name },
    stubs: manifest.stubs.map((stub) => ({ ...stub, kind: adapted(stub.kind) })),
    chosen: new Set(stubs.filter((stub) => !finished.includes(stub))),
  };
}
