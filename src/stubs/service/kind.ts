import { variableName } from '../../manifest/names.js';
import type { Source } from '../../manifest/source.js';
import type { Declared, LoadContext } from '../../manifest/syntax.js';
import { defineKind, type Kind } from '../kind.js';
import { OWN_VARIABLES } from '../references.js';
import { keys } from './keys.js';
import { nameOfPort, portNeeds, portsOf } from './ports.js';
import { subjectOf } from './probe-text.js';
import { DEFAULT_PROBE_TIMEOUT_MS, loadProbes, stubsProbed } from './probes.js';
import { loadProgram } from './program.js';
import { DEFAULT_STOP_MS, type ServiceConfig, SHARED_VOLUME, serviceServer, volumeNeeds } from './server.js';
import { checkReferences, stubsMentioned, textsOf } from './variables.js';

type Own = Pick<ServiceConfig, 'ports' | 'once' | 'volumes'>;

function ownVariables(name: string, { ports, volumes }: Own): string[] {
  const { port, ...others } = OWN_VARIABLES;
  return [
    ...Object.keys(portNeeds(ports, false).endpoints).map((field) => variableName(name, field)),
    ...(nameOfPort(ports) ? [port] : []),
    ...Object.values(others),
    ...[SHARED_VOLUME, ...volumes].map(({ variable }) => variable),
  ];
}

function probesOf(declared: Declared<typeof keys>, source: Source, context: LoadContext, own: Own) {
  const { name: self, stubs, configOf } = context;
  const timeoutMs = declared.readyTimeout ?? DEFAULT_PROBE_TIMEOUT_MS;
  const serviceOf = (name: string) => (name === self ? own : configOf(service, name));
  const waitOn = loadProbes(source.at('waitOn'), { stubs, timeoutMs, serviceOf });
  if (waitOn.some((probe) => subjectOf(probe) === self))
    source.at('waitOn').problem(`"${self}" cannot wait for itself to start. Use "ready".`);
  const port = nameOfPort(own.ports);
  if (declared.ready === undefined && port !== undefined && !own.once)
    return { waitOn, ready: [{ tcp: { host: self, port }, label: 'tcp', timeoutMs }] };
  return { waitOn, ready: loadProbes(source.at('ready'), { self, stubs, timeoutMs, serviceOf }) };
}

export const service: Kind<typeof keys, ServiceConfig> = defineKind({
  name: 'service',
  description:
    'Any other program, such as a database or the system under test: a command, an image or a build.',
  keys,
  portKeys: ['port'],
  // These are known even on a runtime that it has no program for.
  fields: ({ ports }) => Object.keys(portNeeds(ports, false).endpoints),
  mentions: (stub, stubs) => [
    ...stubsMentioned(stub, stubs),
    ...['waitOn', 'ready'].flatMap((key) => stubsProbed(stub.at(key), stubs)),
  ],

  async load(declared, source, context): Promise<ServiceConfig | undefined> {
    const { once = false, restart = false, abortOnError = false, coverage = false, init = true } = declared;
    if (once && restart) source.at('restart').keyProblem('A job is never restarted. Drop this, or "once".');
    const own = { once, ports: portsOf(declared), volumes: volumeNeeds(declared.volumes) };
    checkReferences(textsOf(source), ownVariables(context.name, own), context);
    const probes = probesOf(declared, source, context, own);
    const stop = { signal: declared.stopSignal, graceMs: declared.stopTimeout ?? DEFAULT_STOP_MS };
    const program = await loadProgram(declared, source, context.containers);
    return program && { ...own, ...probes, program, restart, abortOnError, coverage, init, stop };
  },

  plan: (config, { name, containers }) => ({
    server: serviceServer(name, config, containers),
    ...portNeeds(config.ports, containers),
  }),
});
