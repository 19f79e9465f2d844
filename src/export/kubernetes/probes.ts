// Pure. There is no liveness probe: restarting a stub that is merely busy would spoil the test that it serves.
import { DEFAULT_READY_TIMEOUT_MS } from '../../environment/readiness.js';
import type { Knock } from '../inside/orders.js';
import { refuse } from '../target.js';
import { predecessorsOf, type Unit } from '../units.js';
import { objectName } from './names.js';

const STARTUP = { periodSeconds: 2, timeoutSeconds: 10 };
const READINESS = { periodSeconds: 5, timeoutSeconds: 10, failureThreshold: 6 };

const firstPort = ({ controlPort, ports }: Unit) => controlPort ?? ports[0]?.inside;

function actionOf({ port, http }: Knock) {
  if (!http) return { tcpSocket: { port } };
  return { httpGet: { port, path: http.path, scheme: http.secure ? 'HTTPS' : 'HTTP' } };
}

export function probesOf(unit: Unit) {
  const { check, ready, plan } = unit;
  const knock = ready.knocks.find(({ host }) => host === plan.name);
  const action = check ? { exec: { command: check } } : knock && actionOf(knock);
  const timeoutMs = knock?.timeoutMs ?? plan.readyTimeoutMs ?? DEFAULT_READY_TIMEOUT_MS;
  const failureThreshold = Math.ceil(timeoutMs / 1000 / STARTUP.periodSeconds);
  const port = knock?.port ?? firstPort(unit);
  return {
    startupProbe: action && { ...action, ...STARTUP, failureThreshold },
    readinessProbe: port && { tcpSocket: { port }, ...READINESS },
  };
}

/** A Service takes no connection until a pod of its own is ready. How long its image takes to arrive is unknown. */
export function knocksBefore(unit: Unit, units: Unit[]): Knock[] {
  const before = predecessorsOf(unit, units);
  const waits = [...before.map(({ ready }) => ready), unit.waitOn];
  const [job] = waits.flatMap(({ exits }) => exits);
  if (job) refuse(unit.plan.name, `it waits for "${job}" to finish, which a pod cannot see. Use Compose.`);
  const services = before.flatMap((other) => {
    const port = other.plan.server?.runsOnce ? undefined : firstPort(other);
    return port === undefined ? [] : [{ host: objectName(other), port }];
  });
  return [...services, ...waits.flatMap(({ knocks }) => knocks)];
}
