import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import type { Matcher } from '../../../behaviour/match/matcher.js';
import type { Source } from '../../../manifest/source.js';
import type { MockPlan, ProxyPlan, RequestPlan, ScriptPlan } from '../config.js';
import { DEFAULT_PROXY_TIMEOUT_MS } from '../limits.js';
import { checkLua } from '../lua/run.js';
import { namesOf, parseRoute } from '../mocks/route.js';
import { canonicalName } from '../server/request.js';
import { ANYTHING, definitionOf, orAnything } from './definition.js';
import { type DeclaredMock, mock } from './mock-schema.js';
import { headerList } from './parts-schema.js';
import { checkReplicatedMock } from './replicas.js';
import { type Access, loadResponse } from './response.js';

function unlessAnything(given: Matcher | undefined): Matcher | undefined {
  const matcher = orAnything(given);
  return isDeepStrictEqual(matcher, ANYTHING) ? undefined : matcher;
}

/** No client sends `get`, so a mock that asked for it would never answer. */
function inCapitals(method: Matcher | undefined): Matcher | undefined {
  return method?.matcher === 'ShouldEqual' ? { ...method, value: method.value.toUpperCase() } : method;
}

function requestPlan(request: DeclaredMock['request']): RequestPlan {
  const headers = Object.entries(request?.headers ?? {}).map(([name, all]) => [canonicalName(name), all]);
  return {
    method: inCapitals(unlessAnything(request?.method)),
    path: unlessAnything(request?.path),
    route: request?.route,
    query: request?.query_params ?? {},
    headers: Object.fromEntries(headers),
    body: request?.body,
  };
}

function proxyPlan(proxy: NonNullable<DeclaredMock['proxy']>): ProxyPlan {
  return {
    type: 'proxy',
    host: proxy.host,
    headers: headerList(proxy.headers),
    followsRedirects: proxy.follow_redirect ?? false,
    skipsTlsCheck: proxy.skip_verify_tls ?? false,
    keepsHost: proxy.keep_host ?? false,
    records: proxy.record ?? false,
    timeoutMs: proxy.timeout ?? DEFAULT_PROXY_TIMEOUT_MS,
  };
}

async function scriptPlan(
  { engine, script }: Omit<ScriptPlan, 'type'>,
  source: Source,
): Promise<ScriptPlan | undefined> {
  try {
    if (engine === 'lua') await checkLua(script);
    return { type: 'dynamic', engine, script };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return source.problem(`This is not valid Lua: ${error.message.replace(/^script:/, 'line ')}.`);
  }
}

async function answerPlan(declared: DeclaredMock, source: Source, access: Access) {
  const { response, dynamic_response: script, proxy } = declared;
  if (response) return loadResponse(response, source.at('response'), access);
  if (script) return scriptPlan(script, source.at('dynamic_response', 'script'));
  return proxy && proxyPlan(proxy);
}

function checkScenarioKey({ scenario, request }: DeclaredMock, source: Source): void {
  if (scenario?.key?.from !== 'param') return;
  const { name } = scenario.key;
  const names = namesOf(parseRoute(request?.route ?? '/'));
  if (names.includes(name)) return;
  source.at('scenario', 'key', 'param').problem(`The mock's route has no {${name}}. ${suggest(name, names)}`);
}

export async function loadMock(source: Source, access: Access): Promise<MockPlan | undefined> {
  const declared = source.parse(mock);
  const answer = declared && (await answerPlan(declared, source, access));
  if (!declared || !answer) return undefined;
  checkScenarioKey(declared, source);
  if (access.replicated) checkReplicatedMock(declared, source);
  const conduct = declared.response ?? declared.dynamic_response ?? declared.proxy;
  return {
    definition: definitionOf(declared, source),
    request: requestPlan(declared.request),
    answer,
    delay: conduct?.delay,
    fault: conduct?.fault,
    bytesPerSecond: conduct?.bandwidth,
    times: declared.context?.times ?? 0,
    scenario: declared.scenario,
    capacity: declared.capacity,
  };
}

/** A document that holds a list of mocks, or one. */
export async function loadMockList(source: Source, access: Access): Promise<MockPlan[]> {
  if (source.type === 'scalar') source.problem('Expected a list of mocks, in YAML or JSON.');
  const plans: (MockPlan | undefined)[] = [];
  for (const item of source.type === 'map' ? [source] : source.items)
    plans.push(await loadMock(item, access));
  return plans.filter((plan) => plan !== undefined);
}

/** A stub's `mocks`: a file, or a list of mocks and files. */
export async function loadMocksKey(source: Source, replicated: boolean): Promise<MockPlan[]> {
  const access = { readsFiles: true, replicated };
  const lists: MockPlan[][] = [];
  for (const item of source.orNothing().type === 'scalar' ? [source] : source.items) {
    const document = item.type === 'scalar' ? await item.document() : item;
    if (document) lists.push(await loadMockList(document, access));
  }
  return lists.flat();
}
