// Asks a server for the definition of a service. The protocol's messages are so small that we write their fields.
import type * as Protobuf from '@bufbuild/protobuf';
import type * as Wire from '@bufbuild/protobuf/wire';
import type * as WellKnown from '@bufbuild/protobuf/wkt';
import { suggest } from '../../../base/suggest.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import type { Call } from './channel.js';
import { complete, typesIn } from './descriptors.js';

const ASK = { fileByName: 3, fileWithSymbol: 4, services: 7 };
const ANSWER = { files: 4, services: 6 };
/** In each answer the list is the first field, and so is the name of a service. */
const FIRST = 1;

type File = WellKnown.FileDescriptorProto;
type Library = typeof Protobuf & { wire: typeof Wire; wellKnown: typeof WellKnown };

export async function loadProtobuf(context: Context): Promise<Library> {
  return {
    ...(await loadPeer<typeof Protobuf>('@bufbuild/protobuf', context)),
    wire: await loadPeer<typeof Wire>('@bufbuild/protobuf/wire', context),
    wellKnown: await loadPeer<typeof WellKnown>('@bufbuild/protobuf/wkt', context),
  };
}

export class Reflection {
  private versions = ['v1', 'v1alpha'];
  private readonly files = new Map<string, File>();
  /** The file of each type. */
  private readonly homes = new Map<string, File>();

  constructor(
    private readonly library: Library,
    private readonly call: Call,
    private readonly server: { url: string; timeoutMs: number },
  ) {}

  /** The service's file, and all that it imports. */
  async registryFor(service: string): Promise<Protobuf.FileRegistry> {
    const root = await this.fetch(ASK.fileWithSymbol, service);
    if (!root)
      throw new Error(`The server has no service "${service}". ${suggest(service, await this.services())}`);
    const findFile = async (type: string) =>
      this.homes.get(type) ?? this.fetch(ASK.fileWithSymbol, type.slice(1));
    // A map's iterator also visits what is added on the way.
    for (const file of this.files.values()) {
      for (const name of file.dependency) if (!this.files.has(name)) await this.fetch(ASK.fileByName, name);
      await complete(file, findFile);
    }
    return this.library.createFileRegistry(root, (name) => this.files.get(name));
  }

  /** The answer is that file, and perhaps others that it needs. */
  private async fetch(question: number, name: string): Promise<File | undefined> {
    const { fromBinary, wellKnown } = this.library;
    const encoded = await this.ask(question, name, ANSWER.files);
    const found = encoded.map((bytes) => fromBinary(wellKnown.FileDescriptorProtoSchema, bytes));
    for (const file of found) {
      if (this.files.has(file.name)) continue;
      this.files.set(file.name, file);
      for (const type of typesIn(file)) this.homes.set(type, file);
    }
    return found[0] && this.files.get(found[0].name);
  }

  private async services(): Promise<string[]> {
    const entries = await this.ask(ASK.services, '*', ANSWER.services);
    return entries.flatMap((entry) => this.fields(entry, FIRST)).map((name) => Buffer.from(name).toString());
  }

  private async ask(question: number, text: string, answer: number): Promise<Uint8Array[]> {
    const { BinaryWriter, WireType } = this.library.wire;
    const { url, timeoutMs } = this.server;
    const request = new BinaryWriter().tag(question, WireType.LengthDelimited).string(text).finish();
    for (const version of this.versions) {
      const path = `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`;
      const { code, status, details, messages } = await this.call(path, [request], timeoutMs);
      if (status === 'UNIMPLEMENTED') continue;
      if (code !== 0)
        throw new Error(`Cannot ask the gRPC server at ${url} for its services. ${status}: ${details}`);
      this.versions = [version];
      return messages
        .flatMap((message) => this.fields(message, answer))
        .flatMap((list) => this.fields(list, FIRST));
    }
    throw new Error(
      `The gRPC server at ${url} has no reflection, which this step needs. Turn it on in the server.`,
    );
  }

  private fields(message: Uint8Array, number: number): Uint8Array[] {
    const reader = new this.library.wire.BinaryReader(message);
    const found = [];
    while (reader.pos < reader.len) {
      const [field, type] = reader.tag();
      if (field === number) found.push(reader.bytes());
      else reader.skip(type);
    }
    return found;
  }
}
