import type { JsonValue } from '@bufbuild/protobuf';
import { z } from 'zod';
import { suggest } from '../../../base/suggest.js';
import { flag } from '../../../base/values.js';
import { WrittenNumber } from '../../../behaviour/query/json.js';
import { jsonIn, mapLeaves } from '../../json.js';
import { defineStep } from '../../plugin.js';
import { COMMAND_RESULTS, commandResult } from '../../steps/received.js';
import { seconds } from '../../suite/schema.js';
import { CONNECT_MS, explaining } from '../connecting.js';
import { type Answer, channelKeys, openChannel } from './channel.js';
import { loadProtobuf, Reflection } from './reflection.js';

/** Protobuf's JSON takes a 64-bit number as text, which keeps its digits. */
function protoJson(text: string): JsonValue {
  const exact = (leaf: unknown) => {
    if (!(leaf instanceof WrittenNumber)) return leaf;
    return Math.abs(Number(leaf)) > Number.MAX_SAFE_INTEGER ? String(leaf) : Number(leaf);
  };
  return mapLeaves(jsonIn(text), exact) as JsonValue;
}

/** In the words of Go's client, which suites assert on. */
function errorText({ code, status, details }: Answer): string {
  const words = status.replace('CANCELLED', 'CANCELED').split('_');
  const name = words.map((word) => word.slice(0, 1) + word.slice(1).toLowerCase()).join('');
  return code === 0 ? '' : `rpc error: code = ${name} desc = ${details}`;
}

export const grpc = defineStep({
  name: 'grpc',
  description:
    'Calls a gRPC server that has reflection. Needs the packages @grpc/grpc-js and @bufbuild/protobuf.',
  keys: {
    ...channelKeys,
    service: z.string().describe('With its package, such as shop.Orders.'),
    method: z.string().describe('Its name.'),
    data: z
      .string()
      .refine((text) => jsonIn(text) !== undefined, 'Expected a map, or JSON.')
      .default('{}')
      .describe('The request. For a method that takes a stream, it may be a list.'),
    default_fields: flag.default(false).describe('Show the fields that have their default value too.'),
    connect_timeout: seconds.default(CONNECT_MS).describe('By default 10 seconds.'),
    include_text_separator: flag.optional().describe('No effect.'),
  },
  results: [...COMMAND_RESULTS, 'messagesjson'],
  assertions: ['result.code ShouldEqual 0'],
  async run(input, context) {
    const library = await loadProtobuf(context);
    const call = await openChannel(input, context);
    const server = { url: input.url, timeoutMs: input.connect_timeout || CONNECT_MS };
    const registry = await new Reflection(library, call, server).registryFor(input.service);
    const methods = registry.getService(input.service)?.methods ?? [];
    const method = methods.find(({ name }) => name === input.method);
    if (!method) {
      const hint = suggest(
        input.method,
        methods.map(({ name }) => name),
      );
      throw new Error(`${input.service} has no method "${input.method}". ${hint}`);
    }

    const encode = (json: JsonValue) => {
      try {
        return library.toBinary(method.input, library.fromJson(method.input, json, { registry }));
      } catch (error) {
        return explaining(`"data" is not a ${method.input.typeName}.`)(error);
      }
    };
    const data = protoJson(input.data);
    const takesStream = ['client_streaming', 'bidi_streaming'].includes(method.methodKind);
    const requests = takesStream && Array.isArray(data) ? data : [data];
    const answer = await call(`/${input.service}/${input.method}`, requests.map(encode));

    const options = { registry, alwaysEmitImplicit: input.default_fields };
    const messagesjson = answer.messages.map((bytes) =>
      library.toJson(method.output, library.fromBinary(method.output, bytes), options),
    );
    const last = JSON.stringify(messagesjson.at(-1), null, 2) ?? '';
    return { ...commandResult(answer.code, last, errorText(answer)), messagesjson };
  },
});
