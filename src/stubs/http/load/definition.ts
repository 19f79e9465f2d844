// A mock as the admin API shows it: Smocker's keys spelt out as Smocker does, and ours as they were written.
import type { Delay } from '../../../behaviour/delay.js';
import type { Matcher } from '../../../behaviour/match/matcher.js';
import { readJson, writeJson } from '../../../behaviour/query/json.js';
import type { Source } from '../../../manifest/source.js';
import { present } from '../sessions/views.js';
import type { DeclaredMock } from './mock-schema.js';

export const ANYTHING: Matcher = { matcher: 'ShouldMatch', value: '.*' };

/** Smocker reads an empty method or path as any. */
export function orAnything(given: Matcher | undefined): Matcher {
  const value = given?.value.trim();
  return given && value ? { ...given, value } : ANYTHING;
}

const written = (source: Source) => (source.orNothing().type ? readJson(source.json) : undefined);

const nanoseconds = (ms: number) => Math.round(ms * 1e6) || undefined;

function delayView(delay: Delay | undefined, source: Source): unknown {
  if (delay && 'medianMs' in delay) return written(source.at('delay'));
  return present({ min: nanoseconds(delay?.minMs ?? 0), max: nanoseconds(delay?.maxMs ?? 0) });
}

function over(source: Source, spelt: object): object {
  return present({ ...(written(source) as object), ...spelt });
}

function requestView(request: DeclaredMock['request']): object {
  const path = request?.route === undefined ? orAnything(request?.path) : undefined;
  return present({ ...request, path, method: orAnything(request?.method) });
}

function answerView({ response, dynamic_response: script, proxy }: DeclaredMock, source: Source): object {
  if (response) {
    const { body, headers, status = 200 } = response;
    const place = source.at('response');
    return { response: over(place, { body, status, delay: delayView(response.delay, place), headers }) };
  }
  if (proxy) {
    const { headers, follow_redirect, skip_verify_tls, keep_host } = proxy;
    const delay = delayView(proxy.delay, source.at('proxy'));
    return {
      proxy: over(source.at('proxy'), { delay, headers, follow_redirect, skip_verify_tls, keep_host }),
    };
  }
  return { dynamic_response: over(source.at('dynamic_response'), { engine: script?.engine }) };
}

export function definitionOf(declared: DeclaredMock, source: Source): string {
  const view = present({
    request: requestView(declared.request),
    ...answerView(declared, source),
    context: present({ times: declared.context?.times || undefined }),
    scenario: written(source.at('scenario')),
    capacity: written(source.at('capacity')),
  });
  return writeJson(view);
}
