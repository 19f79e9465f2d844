import { distance } from 'fastest-levenshtein';
import { compileBodyDifferences } from '../../../behaviour/match/body.js';
import { compileMatcher, describeMatcher, excerpt } from '../../../behaviour/match/matcher.js';
import type { RequestPlan } from '../config.js';
import type { Request } from '../server/request.js';
import { compilePathTest, compileValuesMatcher } from './conditions.js';
import type { Mock } from './mock.js';
import type { Scenarios } from './scenario.js';

/** Only so many mocks, the closest by path and method, are compared in full. */
const FINALISTS = 25;
const COMPARED_CHARACTERS = 200;

const PART_NAMES = { query: 'query parameter', headers: 'header' };

function methodDifferences({ method }: RequestPlan, request: Request): string[] {
  if (!method || compileMatcher(method)(request.method)) return [];
  return [`method ${describeMatcher(method)}, but it is ${excerpt(request.method)}`];
}

function pathDifferences(plan: RequestPlan, request: Request): string[] {
  if (compilePathTest(plan)?.(request) ?? true) return [];
  const wanted = plan.path ? describeMatcher(plan.path) : `should fit ${excerpt(plan.route ?? '')}`;
  return [`path ${wanted}, but it is ${excerpt(request.path)}`];
}

function partDifferences(plan: RequestPlan, part: 'query' | 'headers', request: Request): string[] {
  return Object.entries(plan[part]).flatMap(([name, matchers]) => {
    const values = request[part][name];
    if (compileValuesMatcher(matchers)(values)) return [];
    const wanted = matchers.map(describeMatcher).join(' and ') || 'should be there';
    const found = values?.slice(0, 3).map(excerpt).join(', ') ?? 'missing';
    return [`${PART_NAMES[part]} ${name} ${wanted}, but it is ${found}`];
  });
}

function scenarioDifferences({ plan: { scenario }, keyOf }: Mock, request: Request, scenarios: Scenarios) {
  if (scenario?.state === undefined) return [];
  const state = scenarios.get(scenario.name, keyOf(request));
  if (state === scenario.state) return [];
  return [
    `scenario ${scenario.name} should be in ${excerpt(scenario.state)}, but it is in ${excerpt(state)}`,
  ];
}

function differencesOf(mock: Mock, request: Request, scenarios: Scenarios): string[] {
  const plan = mock.plan.request;
  return [
    ...methodDifferences(plan, request),
    ...pathDifferences(plan, request),
    ...partDifferences(plan, 'query', request),
    ...partDifferences(plan, 'headers', request),
    ...(plan.body ? compileBodyDifferences(plan.body)(request.text, request.header('Content-Type')) : []),
    ...scenarioDifferences(mock, request, scenarios),
  ];
}

/** 0 for a path that fits, and otherwise the edits that it would take, with the route's parameters filled in. */
function pathDistance({ path, route }: RequestPlan, request: Request): number {
  if (path ? compileMatcher(path)(request.path) : route === undefined) return 0;
  const filled = route
    ?.split('/')
    .map((part, index) => (part.includes('{') && request.segments[index - 1]) || part);
  const wanted = path?.value ?? filled?.join('/') ?? '';
  return distance(wanted.slice(0, COMPARED_CHARACTERS), request.path.slice(0, COMPARED_CHARACTERS));
}

/** The mock that a request most nearly matches, and a line for each thing that differs. */
export function nearestMock(mocks: readonly Mock[], request: Request, scenarios: Scenarios) {
  const roughly = mocks.toReversed().map((mock) => {
    const plan = mock.plan.request;
    return { mock, edits: pathDistance(plan, request), wrongMethod: methodDifferences(plan, request).length };
  });
  const [nearest] = roughly
    .sort((a, b) => a.edits - b.edits || a.wrongMethod - b.wrongMethod)
    .slice(0, FINALISTS)
    .map(({ mock, edits }) => ({ mock, edits, differences: differencesOf(mock, request, scenarios) }))
    .sort((a, b) => a.edits - b.edits || a.differences.length - b.differences.length);
  return nearest;
}
