import { throwIfAny } from '../../../manifest/problems.js';
import { Source } from '../../../manifest/source.js';
import { loadMockList } from '../load/mocks.js';
import { loadSessionList } from '../load/sessions.js';
import { type Document, jsonAsYaml, treeOf, yamlAsJson } from './yaml.js';

async function checked<T>(document: Document, load: (source: Source) => Promise<T[]>): Promise<T[]> {
  const source = Source.of(treeOf(document));
  const loaded = await load(source);
  throwIfAny(source.findings.problems);
  return loaded;
}

/** Whoever sent these documents must not be able to read this machine's files. */
export const JOBS = {
  mocks: (document: Document) => checked(document, (source) => loadMockList(source, { readsFiles: false })),
  sessions: (document: Document & { declaredIds: string[] }) =>
    checked(document, (source) => loadSessionList(source, new Set(document.declaredIds))),
  yamlAsJson,
  jsonAsYaml,
};
