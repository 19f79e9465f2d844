import { equalTo } from '../../../behaviour/match/matcher-schema.js';
import type { Source } from '../../../manifest/source.js';
import type { MockPlan } from '../config.js';
import { parseRoute } from '../mocks/route.js';
import { loadOpenApi, type Operation } from '../openapi/load.js';
import { HEADER_NAME } from '../server/reply.js';
import { valuesOf } from '../server/request.js';

function mockOf({ method, route, status, headers, body, generate }: Operation): MockPlan {
  const request = { method: equalTo(method), route };
  const pairs = Object.entries(headers);
  return {
    definition: JSON.stringify({
      request,
      response: { body, status, headers: valuesOf(pairs) },
      context: {},
    }),
    request: { ...request, query: {}, headers: {} },
    answer: { type: 'static', status, headers: pairs, body: generate ? { generate } : { text: body ?? '' } },
    times: 0,
  };
}

function troubleWith({ route, headers }: Operation): string | undefined {
  const name = Object.keys(headers).find((given) => !HEADER_NAME.test(given));
  if (name !== undefined) return `${JSON.stringify(name)} cannot be the name of a header.`;
  try {
    parseRoute(route);
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return error.message;
    throw error;
  }
}

/** The most specific come last, since the last mock that matches answers. */
export async function loadOperations(source: Source): Promise<MockPlan[]> {
  const operations = (await loadOpenApi(source)) ?? [];
  for (const operation of operations) {
    const trouble = troubleWith(operation);
    if (trouble) source.problem(`${operation.method} ${operation.route} cannot be served. ${trouble}`);
  }
  return operations.map(mockOf).reverse();
}
