// Pure: a service's ports, and the endpoints that follow from them.
import type { Declared } from '../../manifest/syntax.js';
import type { Needs } from '../needs.js';
import type { keys } from './keys.js';

/** No key of `ports` starts with a capital. */
const MAIN = 'Main';

export type PortsConfig = Record<string, { port: number | 'auto'; containerPort?: number; scheme: string }>;

export function portsOf({ port, containerPort, scheme, ports }: Declared<typeof keys>): PortsConfig {
  const hasMain = port !== undefined || containerPort !== undefined;
  const all = Object.entries({ ...(hasMain && { [MAIN]: { port, containerPort, scheme } }), ...ports });
  return Object.fromEntries(all.map(([name, given]) => [name, { ...given, port: given.port ?? 'auto' }]));
}

/** With nothing wanted, the first. */
export function nameOfPort(ports: PortsConfig, wanted?: string | number): string | undefined {
  const [name] =
    Object.entries(ports).find(
      ([name, { port, containerPort }]) =>
        wanted === undefined || [name, port, containerPort].includes(wanted),
    ) ?? [];
  return name;
}

export function portNeeds(
  ports: PortsConfig,
  containers: boolean,
): Required<Pick<Needs, 'ports' | 'endpoints'>> {
  const needs: ReturnType<typeof portNeeds> = { ports: {}, endpoints: {} };
  for (const [name, { port, containerPort, scheme }] of Object.entries(ports)) {
    needs.ports[name] = { number: port, inside: containers ? containerPort : undefined };
    needs.endpoints[name === MAIN ? 'url' : `${name}Url`] = {
      port: name,
      pattern: `${scheme}://{host}:{port}`,
    };
    needs.endpoints.host ??= { port: name, pattern: '{host}' };
    needs.endpoints[name === MAIN ? 'port' : `${name}Port`] = { port: name, pattern: '{port}' };
  }
  return needs;
}
