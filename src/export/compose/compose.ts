import { shellQuote } from '../../base/quote.js';
import { contextFiles } from '../images.js';
import { GIVEN } from '../inside/orders.js';
import { type Blueprint, MODE, type Rendering, SECRETS, type Target } from '../target.js';
import { yamlOf } from '../yaml.js';
import { GIVEN_FILES, mountingOf } from './mounts.js';
import { prepareService, serviceName, servicesOf } from './services.js';

/** Compose's own `env_file` cannot hold every value, and its versions read it differently. */
const SECRET_SERVICES = `${SECRETS}/compose.yaml`;

/** Compose replaces variables in every value. */
function composeYaml(document: object): string {
  const escaped = (_key: string, value: unknown) =>
    typeof value === 'string' ? value.replaceAll('$', '$$$$') : value;
  return yamlOf(JSON.parse(JSON.stringify(document, escaped)));
}

function render(blueprint: Blueprint): Rendering {
  const { name: environment, units, helper, subnet } = blueprint;
  const mountings = units.map((unit) => ({ unit, ...mountingOf(unit, serviceName(unit)) }));
  const deliveries = mountings.flatMap((mounting) => mounting.deliveries);
  const services = [
    prepareService(blueprint, [...new Set(deliveries.map(([volume]) => volume))]),
    ...mountings.flatMap(({ unit, mounts }) => servicesOf(unit, mounts, blueprint)),
  ];
  const open = services.map(({ name, open, secret }) => [
    name,
    { ...open, extends: secret && { file: SECRET_SERVICES, service: name } },
  ]);
  const secret = services.flatMap(({ name, secret }) => (secret ? [[name, secret]] : []));
  const volumes = mountings.flatMap(({ mounts }) => mounts.filter(({ type }) => type === 'volume'));
  const project = {
    services: Object.fromEntries(open),
    volumes: Object.fromEntries(volumes.map(({ source }) => [source, {}])),
    networks: subnet && { default: { ipam: { config: [{ subnet }] } } },
  };
  const list = JSON.stringify(deliveries.map(([, delivery]) => delivery));
  const files = [
    { path: 'compose.yaml', text: composeYaml(project), mode: MODE.open },
    // Compose 1 takes no "name" in the file itself.
    { path: '.env', text: `COMPOSE_PROJECT_NAME=stubctl-${environment.toLowerCase()}\n`, mode: MODE.open },
    { path: SECRET_SERVICES, text: composeYaml({ services: Object.fromEntries(secret) }), mode: MODE.secret },
    { path: `${GIVEN_FILES}/${GIVEN.list}`, text: list, mode: MODE.secret },
    ...mountings.flatMap((mounting) => mounting.files),
    ...contextFiles([helper, ...units.map(({ image }) => image)]),
  ];
  return { files, notes: [] };
}

/** `address` is the name by which users will reach the machine that runs it, if it is not their own. */
export function compose({ address }: { address?: string } = {}): Target {
  return {
    name: 'compose',
    remoteHost: address,
    render,
    steps: (folder) => [`docker compose --project-directory ${shellQuote(folder)} up --detach --wait`],
  };
}
