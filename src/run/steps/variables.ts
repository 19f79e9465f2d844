import { exportVariables } from '../../environment/exports.js';
import type { Variables } from '../../environment/variables.js';
import { filled } from '../../environment/wiring.js';
import { SHARED_VOLUME } from '../../stubs/service/server.js';
import { RESULTS_VOLUME } from '../model.js';
import type { Session } from '../session/session.js';

/** All that something on this machine is told of an environment, with `own` filled in from it. */
export async function variablesHere(session: Session, own: Variables, aws?: boolean): Promise<Variables> {
  const { environment, request, manifest, shared } = session;
  const hasStubs = Object.keys(environment.record.stubs).length > 0;
  const told = {
    ...(hasStubs && (await exportVariables(environment.record, { aws }))),
    ...request.access.pointerTo(manifest.target),
    [SHARED_VOLUME.variable]: shared.path,
    [RESULTS_VOLUME.variable]: request.folder,
  };
  const entries = Object.entries(own).map(([name, value]) => [name, filled(value, told)]);
  return { ...told, ...Object.fromEntries(entries) };
}
