import { z } from 'zod';
import { oneOrMore } from '../../../base/values.js';
import { bodyMatcher } from '../../../behaviour/match/body-schema.js';
import { checkSyntax, matcher } from '../../../behaviour/match/matcher-schema.js';
import { KEY_SOURCES, type ScenarioPlan } from '../config.js';
import { parseRoute } from '../mocks/route.js';
import { headerName, optional, refuse } from './parts-schema.js';

export const request = z
  .strictObject({
    method: optional(matcher).describe('Any, by default.'),
    path: optional(matcher).describe('Compared still percent-encoded. Any, by default.'),
    route: z.string().optional().describe('A path with parameters, such as /people/{id}.'),
    query_params: optional(z.record(z.string(), oneOrMore(matcher))).describe('Others may be there too.'),
    headers: optional(z.record(headerName, oneOrMore(matcher))).describe('Others may be there too.'),
    body: optional(bodyMatcher),
  })
  .superRefine(({ path, route }, context) => {
    if (route === undefined) return;
    if (path) refuse(context, 'Give "path" or "route", not both.', 'route');
    else checkSyntax(context, 'route', () => parseRoute(route));
  });

const name = z.string().min(1);

const key = z
  .strictObject({
    header: headerName.optional(),
    param: name.optional().describe('A parameter of the route.'),
    query: name.optional(),
    cookie: name.optional(),
    body: name.optional().describe('A field of JSON or of a form, such as user.id.'),
  })
  .transform((given, context): ScenarioPlan['key'] => {
    const [from, ...others] = KEY_SOURCES.filter((source) => given[source] !== undefined);
    if (from && others.length === 0) return { from, name: given[from] ?? '' };
    return refuse(context, `Give exactly one of: ${KEY_SOURCES.join(', ')}.`);
  });

export const scenario = z
  .strictObject({
    name: name.describe('Mocks with the same name share their state.'),
    key: key.optional().describe('Keeps a state for each value of this part of the request.'),
    state: name.optional().describe('The mock answers only in this state. The first is "start".'),
    next: name.optional().describe('The state after it has answered.'),
  })
  .refine((given) => given.state ?? given.next, 'Give "state", "next" or both.')
  .describe('Makes the mock a step in a sequence.');
