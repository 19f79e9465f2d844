// Sessions as `GET /sessions` gives them, and as Smocker keeps them in its persistence folder.
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { unlessMissing } from '../../../base/errors.js';
import { flag, oneOrMore, wholeNumber } from '../../../base/values.js';
import { readJson, writeJson } from '../../../behaviour/query/json.js';
import { Source } from '../../../manifest/source.js';
import type { SessionPlan } from '../config.js';
import { isDeclared, newState } from '../mocks/mock.js';
import { present } from '../sessions/views.js';
import { loadMock } from './mocks.js';
import { optional } from './parts-schema.js';

const LONG_AGO = '0001-01-01T00:00:00Z';

const text = optional(z.string());
const list = optional(z.array(z.unknown()));
const values = optional(z.record(z.string(), oneOrMore(z.string())));
const date = z.string().default(LONG_AGO);

const session = z.object({
  id: z.string().min(1),
  name: z.string().default(''),
  date,
  history: list,
  mocks: list,
});

const state = optional(
  z.object({ id: text, times_count: optional(wholeNumber(0)), locked: optional(flag), creation_date: text }),
);

/** Smocker's YAML spells the context's keys without the underscore. */
const entry = z.object({
  context: optional(z.object({ mock_id: text, mockid: text, mock_type: text, mocktype: text, delay: text })),
  request: z.object({ path: z.string(), method: z.string(), query_params: values, headers: values, date }),
  response: z.object({ status: wholeNumber(0), date }),
});

function entryJson(source: Source): string[] {
  const parsed = source.parse(entry);
  if (!parsed) return [];
  const written = (key: string) => readJson(source.at(key).json) as object;
  const { mockid, mocktype, mock_id = mockid, mock_type = mocktype, delay } = parsed.context ?? {};
  const spelt = {
    mock_id: mock_id || undefined,
    mock_type: mock_type || undefined,
    delay: delay || undefined,
  };
  const view = {
    context: present({ ...written('context'), ...spelt, mockid: undefined, mocktype: undefined }),
    request: present({ ...written('request'), ...parsed.request }),
    response: { ...written('response'), ...parsed.response },
  };
  return [writeJson(view)];
}

/** Of a mock that stands for one of the manifest's, only the state is read. */
async function mocksOf(sources: Source[], declaredIds: Set<string>): Promise<SessionPlan['mocks']> {
  const mocks: SessionPlan['mocks'] = [];
  for (const source of sources.toReversed()) {
    const given = source.at('state').parse(state);
    const fresh = newState(given?.id || undefined, given?.locked);
    const read = { ...fresh, count: given?.times_count ?? 0, date: given?.creation_date ?? fresh.date };
    if (declaredIds.has(read.id)) mocks.push({ state: read });
    else {
      // Another manifest's mock is an ordinary one here.
      const id = isDeclared(read.id) ? `imported-${read.id}` : read.id;
      mocks.push({ state: { ...read, id }, plan: await loadMock(source, { readsFiles: false }) });
    }
  }
  return mocks;
}

type PartReader = (source: Source, id: string, part: 'mocks' | 'history') => Promise<Source[]>;

const inline: PartReader = async (source, _id, part) => source.at(part).items;

export async function loadSessionList(source: Source, declaredIds: Set<string>, partOf = inline) {
  if (source.type !== 'list') source.problem('Expected a list of sessions, as GET /sessions gives them.');
  const plans: SessionPlan[] = [];
  for (const item of source.items) {
    const parsed = item.parse(session);
    if (!parsed) continue;
    const { id, name, date } = parsed;
    if (plans.some((plan) => plan.id === id))
      item.at('id').problem('Another session has this id. Change one.');
    const history = (await partOf(item, id, 'history')).flatMap(entryJson);
    plans.push({
      id,
      name,
      date,
      history,
      mocks: await mocksOf(await partOf(item, id, 'mocks'), declaredIds),
    });
  }
  return plans;
}

/** A stub's `sessions`: an exported file, or Smocker's persistence folder. */
export async function loadSessionsKey(source: Source, declaredIds: Set<string>): Promise<SessionPlan[]> {
  const isFolder = (await unlessMissing(stat(source.filePath)))?.isDirectory();
  const documentAt = (...path: string[]) => {
    const value = join(source.written ?? '', ...path);
    return Source.of(
      { type: 'scalar', value, position: source.position },
      source.findings,
      source.path,
    ).document();
  };
  const inFolder: PartReader = async (_source, id, part) => {
    const exists = await unlessMissing(stat(join(source.filePath, id, `${part}.yml`)));
    return (exists && (await documentAt(id, `${part}.yml`)))?.items ?? [];
  };
  const document = await (isFolder ? documentAt('sessions.yml') : source.document());
  return document ? loadSessionList(document, declaredIds, isFolder ? inFolder : inline) : [];
}
