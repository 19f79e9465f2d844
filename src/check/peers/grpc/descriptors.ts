// A server may leave out of its descriptors what a compiler would work out, and our library demands all of it.
import type { DescriptorProto, FileDescriptorProto } from '@bufbuild/protobuf/wkt';

type FindFile = (fullName: string) => Promise<FileDescriptorProto | undefined>;

const scopeOf = (file: FileDescriptorProto) => (file.package ? `.${file.package}` : '');

/** Each message in `scope`, at any depth, by its full name. */
function messagesIn(scope: string, messages: DescriptorProto[]): [string, DescriptorProto][] {
  return messages.flatMap((message) => {
    const name = `${scope}.${message.name}`;
    return [[name, message], ...messagesIn(name, message.nestedType)];
  });
}

/** The full names of a file's messages and enums. */
export function typesIn(file: FileDescriptorProto): string[] {
  const messages = messagesIn(scopeOf(file), file.messageType);
  const scopes = [[scopeOf(file), file] as const, ...messages];
  const enums = scopes.flatMap(([scope, { enumType }]) => enumType.map(({ name }) => `${scope}.${name}`));
  return [...messages.map(([name]) => name), ...enums];
}

/** What `name` may mean in `scope`, the innermost first. */
function meanings(name: string, scope: string): string[] {
  if (name.startsWith('.')) return [name];
  const outer = scope === '' ? [] : meanings(name, scope.slice(0, scope.lastIndexOf('.')));
  return [`${scope}.${name}`, ...outer];
}

/** Gives each field its name in JSON, each reference to a type its full name, and the file its imports. */
export async function complete(file: FileDescriptorProto, findFile: FindFile): Promise<void> {
  async function resolve(name: string, scope: string): Promise<string> {
    for (const fullName of meanings(name, scope)) {
      const home = await findFile(fullName);
      if (!home) continue;
      if (home !== file && !file.dependency.includes(home.name)) file.dependency.push(home.name);
      return fullName;
    }
    throw new Error(`The server's reflection does not describe the type ${name}.`);
  }

  for (const [scope, message] of messagesIn(scopeOf(file), file.messageType)) {
    for (const field of message.field) {
      field.jsonName ||= field.name.replace(/_+(.?)/g, (_whole, next) => next.toUpperCase());
      if (field.typeName) field.typeName = await resolve(field.typeName, scope);
    }
  }
  for (const method of file.service.flatMap((service) => service.method)) {
    method.inputType = await resolve(method.inputType, scopeOf(file));
    method.outputType = await resolve(method.outputType, scopeOf(file));
  }
}
