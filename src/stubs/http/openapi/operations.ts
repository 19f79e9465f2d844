import { JsonSchemas } from '../../../behaviour/generate/json-schema/load.js';
import type { Located } from '../../../behaviour/generate/json-schema/references.js';
import type { Source } from '../../../manifest/source.js';
import type { Operation } from './load.js';
import { answerOf } from './responses.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

function checkVersion(document: Source): boolean {
  const version = document.at('openapi');
  if (/^3\.[01](\.|$)/.test(version.written ?? '')) return true;
  if (version.type) version.problem(`OpenAPI ${version.written} is not supported. Use 3.0 or 3.1.`);
  else if (document.at('swagger').type)
    document.at('swagger').problem('This is Swagger 2.0. Convert it to OpenAPI 3.');
  else document.problem('This is not an OpenAPI document: it has no "openapi" key. Name one that has.');
  return false;
}

/** The path of the first server, from the innermost of `owners` that lists any. */
function basePathOf(owners: Source[]): string {
  const server = owners.map((owner) => owner.at('servers', 0)).find(({ type }) => type);
  const url = (server?.at('url').written ?? '').replace(
    /\{([^}]*)\}/g,
    (whole, name: string) => server?.at('variables', name, 'default').written ?? whole,
  );
  const segments = url.replace(/^([^/]*:)?\/\/[^/]*|[?#].*$/g, '').split('/');
  return segments.map((segment) => (segment === '' || segment === '.' ? '' : `/${segment}`)).join('');
}

async function operationsAt(path: string, item: Located, document: Source, schemas: JsonSchemas) {
  const operations: Operation[] = [];
  for (const method of item.source.keys.filter((key) => METHODS.includes(key))) {
    const source = item.source.at(method);
    const answer = await answerOf({ source, root: item.root }, schemas);
    const route = basePathOf([source, item.source, document]) + path;
    operations.push({ method: method.toUpperCase(), route, ...answer });
  }
  return operations;
}

const parameterCount = ({ route }: Operation) => route.split('{').length;

/** Notes its problems on `document`. */
export async function readOperations(document: Source): Promise<Operation[]> {
  if (!checkVersion(document)) return [];
  const schemas = new JsonSchemas({ openApi: true });
  const paths = document.at('paths');
  const operations: Operation[] = [];
  for (const path of paths.keys.filter((key) => !key.startsWith('x-'))) {
    if (!path.startsWith('/')) paths.at(path).keyProblem('A path starts with a slash. Add one.');
    const item = await schemas.references.resolve({ source: paths.at(path), root: document });
    if (item) operations.push(...(await operationsAt(path, item, document, schemas)));
  }
  if (paths.keys.length === 0) paths.problem('The document has no paths to serve. Add one under "paths".');
  return operations.sort((a, b) => parameterCount(a) - parameterCount(b));
}
