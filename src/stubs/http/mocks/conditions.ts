import { unescape as percentDecoded } from 'node:querystring';
import { compileBodyMatcher } from '../../../behaviour/match/body.js';
import { compileMatcher, type Matcher } from '../../../behaviour/match/matcher.js';
import type { RequestPlan } from '../config.js';
import type { Request } from '../server/request.js';
import { matchRoute, namesOf, parseRoute } from './route.js';

export type Test = (request: Request) => boolean;
export type Params = Record<string, string>;

/** Smocker's rule: there are at least as many values as matchers, and each matcher finds one. */
export function compileValuesMatcher(matchers: Matcher[]): (values: string[] | undefined) => boolean {
  const tests = matchers.map(compileMatcher);
  return (values) => !!values && values.length >= tests.length && tests.every((test) => values.some(test));
}

function partTests(plan: RequestPlan, part: 'query' | 'headers'): Test[] {
  return Object.entries(plan[part]).map(([name, matchers]) => {
    const accepts = compileValuesMatcher(matchers);
    return (request) => accepts(request[part][name]);
  });
}

export function compilePathTest({ path, route }: RequestPlan): Test | undefined {
  if (route !== undefined) {
    const parsed = parseRoute(route);
    return (request) => matchRoute(parsed, request.segments) !== undefined;
  }
  const accepts = path && compileMatcher(path);
  return accepts && ((request) => accepts(request.path));
}

/** The cheapest tests come first. */
export function compileConditions(plan: RequestPlan): Test {
  const method = plan.method && compileMatcher(plan.method);
  const body = plan.body && compileBodyMatcher(plan.body);
  const tests = [
    method && ((request: Request) => method(request.method)),
    compilePathTest(plan),
    ...partTests(plan, 'query'),
    ...partTests(plan, 'headers'),
    body && ((request: Request) => body(request.text, request.header('Content-Type'))),
  ].filter((test) => test !== undefined);
  return (request) => tests.every((test) => test(request));
}

/** Gives the route's parameters, decoded. */
export function compileParams({ route = '/' }: RequestPlan): (request: Request) => Params {
  const parsed = parseRoute(route);
  const names = namesOf(parsed);
  return (request) => {
    const params: Params = {};
    matchRoute(parsed, request.segments)?.forEach((value, index) => {
      params[names[index] ?? ''] = value.includes('%') ? percentDecoded(value) : value;
    });
    return params;
  };
}
