// Values as Confluent frames them: a zero byte, the schema's id in the registry, then the Avro.
import type Avsc from 'avsc';
import { decodeText } from '../../../base/text.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { readNamed } from '../../steps/files.js';
import { basicAuthorization, loginIn } from '../../urls.js';
import { explaining } from '../connecting.js';
import type { ClusterKeys } from './cluster.js';

const HEADER_BYTES = 5;

/** Between what a suite writes or sees, and the bytes of a value. */
interface Codec {
  encode(value: Buffer, topic: string, schemaFile?: string): Promise<Buffer>;
  decode(value: Buffer): Promise<string>;
}

const AS_IT_IS: Codec = { encode: async (value) => value, decode: async (value) => value.toString() };

function registryAt(address: string, { signal }: Context) {
  const url = new URL(address);
  const { origin, pathname, host } = url;
  const { user, password } = loginIn(url);
  const headers = {
    'content-type': 'application/vnd.schemaregistry.v1+json',
    ...(user && { authorization: basicAuthorization(user, password) }),
  };
  return async (path: string, posted?: object) => {
    const call = { headers, signal, ...(posted && { method: 'POST', body: JSON.stringify(posted) }) };
    const response = await fetch(`${origin}${pathname.replace(/\/$/, '')}${path}`, call).catch(
      (error: Error) => explaining(`Cannot connect to the schema registry at ${host}.`)(error.cause ?? error),
    );
    if (!response.ok)
      throw new Error(
        `The schema registry answered ${path} with ${response.status}: ${await response.text()}`,
      );
    return (await response.json()) as { id: number; schema: string };
  };
}

export async function codecOf(
  { withAVRO, schemaRegistryAddr = '' }: ClusterKeys,
  context: Context,
): Promise<Codec> {
  if (!withAVRO) return AS_IT_IS;
  const { default: avsc } = await loadPeer<{ default: typeof Avsc }>('avsc', context);
  const ask = registryAt(schemaRegistryAddr, context);
  const typeOf = (schema: string) => avsc.Type.forSchema(JSON.parse(schema), { wrapUnions: true });
  const known = new Map<number, Avsc.Type>();

  async function schemaFor(topic: string, file: string | undefined) {
    const versions = `/subjects/${encodeURIComponent(topic)}-value/versions`;
    if (!file) return ask(`${versions}/latest`);
    const schema = decodeText(await readNamed(file, context));
    return { ...(await ask(versions, { schema })), schema };
  }

  return {
    async encode(value, topic, file) {
      const { id, schema } = await schemaFor(topic, file);
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeUInt32BE(id, 1);
      try {
        const type = typeOf(schema);
        return Buffer.concat([header, type.toBuffer(type.fromString(decodeText(value)))]);
      } catch (error) {
        return explaining(`Cannot write the value for ${topic} in Avro.`)(error);
      }
    },
    async decode(value) {
      if (value.length < HEADER_BYTES || value[0] !== 0)
        throw new Error('A value is not Avro: it starts with no schema id.');
      const id = value.readUInt32BE(1);
      const type = known.get(id) ?? typeOf((await ask(`/schemas/ids/${id}`)).schema);
      known.set(id, type);
      return type.toString(type.fromBuffer(value.subarray(HEADER_BYTES)));
    },
  };
}
