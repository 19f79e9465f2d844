// Pure: what a wired server is told, as it works from where the server runs.
import { join, posix } from 'node:path';
import { variableName } from '../manifest/names.js';
import type { ServerNeed } from '../stubs/needs.js';
import { CERTIFICATE_FIELDS, OWN_FOLDER, OWN_VARIABLES, replaceReferences } from '../stubs/references.js';
import { fieldsOf } from './addresses.js';
import type { Placement } from './launches.js';
import type { Launch, ProcessId } from './runtime.js';
import { type Variables, variablesOf } from './variables.js';

function certificatesOf({ peers, folders }: Placement, id: ProcessId) {
  return Object.entries(peers).flatMap(([stub, { tls }]) =>
    Object.entries(CERTIFICATE_FIELDS).flatMap(([field, part]) => {
      const text = tls?.[part];
      const name = `certificates/${stub}.${part}.pem`;
      const path = folders ? name : posix.join(OWN_FOLDER, name);
      const seenAs = folders ? join(folders.work(id), name) : path;
      return text === undefined
        ? []
        : [{ variable: variableName(stub, field), seenAs, file: { path, text } }];
    }),
  );
}

function folderVariables(
  { data, volumes = [] }: ServerNeed,
  { folders }: Placement,
  id: ProcessId,
): Variables {
  const paths = volumes.map(({ name, path, variable, shared }) => {
    const here = shared ? folders?.shared(name) : folders?.volume(id, name);
    return [variable, here ?? path];
  });
  return {
    [OWN_VARIABLES.data]: folders?.data(id) ?? data?.path ?? 'data',
    [OWN_VARIABLES.files]: folders?.work(id) ?? '.',
    ...Object.fromEntries(paths),
  };
}

export function wiredVariables(server: ServerNeed, placement: Placement, id: ProcessId): Variables {
  const { plan, stub, addresses, peers } = placement;
  const [port] = Object.values(stub.ports);
  return {
    ...Object.assign({}, ...Object.entries(peers).map(([name, { fields }]) => variablesOf(name, fields))),
    ...Object.fromEntries(certificatesOf(placement, id).map(({ variable, seenAs }) => [variable, seenAs])),
    ...variablesOf(plan.name, fieldsOf(stub, addresses.containers ? plan.name : undefined)),
    ...folderVariables(server, placement, id),
    ...(port && { [OWN_VARIABLES.port]: String(port.inside ?? port.number) }),
    [OWN_VARIABLES.bind]: addresses.listen,
  };
}

/** Names were checked with the manifest. One that has no value here, such as a token that is not needed, is empty. */
export function filled(text: string, variables: Variables): string {
  return replaceReferences(text, (name) => variables[name] ?? '');
}

function filledProgram(program: ServerNeed['program'], fill: (text: string) => string): Launch['program'] {
  if ('command' in program) return { ...program, command: program.command.map(fill) };
  return { ...program, args: program.args?.map(fill), entrypoint: program.entrypoint?.map(fill) };
}

export function wire(launch: Launch, server: ServerNeed, placement: Placement): Launch {
  const variables = wiredVariables(server, placement, launch);
  const fill = (text: string) => filled(text, variables);
  const own = Object.entries(launch.env).map(([name, value]) => [name, fill(value)]);
  return {
    ...launch,
    program: filledProgram(server.program, fill),
    env: { ...variables, ...Object.fromEntries(own) },
    files: [...launch.files, ...certificatesOf(placement, launch).map(({ file }) => file)],
  };
}
