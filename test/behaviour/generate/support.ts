import { join, sep } from 'node:path';
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { compileGenerator } from '../../../src/behaviour/generate/compile.js';
import { generate } from '../../../src/behaviour/generate/generate-schema.js';
import { loadGenerate } from '../../../src/behaviour/generate/load.js';
import { createRandom } from '../../../src/behaviour/random.js';
import { filePosition, parseDocument } from '../../../src/manifest/document.js';
import { formatProblem } from '../../../src/manifest/problems.js';
import { Source } from '../../../src/manifest/source.js';
import { dedent, folderWith } from '../../support/folder.js';

/** YAML text or an object as the file `g.yml`, beside `files`. */
export function sourceOf(written, files) {
  const folder = files ? folderWith(files) : process.env.TEST_SCRATCH;
  const text = typeof written === 'string' ? dedent(written) : JSON.stringify(written);
  const source = Source.of(parseDocument(text, filePosition(join(folder, 'g.yml'))));
  const problems = () =>
    source.findings.problems.map((each) => formatProblem(each).replaceAll(folder + sep, ''));
  return { source, problems };
}

/** The plan, after the trip through JSON that it makes to a worker, or the problems. */
export async function planned(written, files, options) {
  const { source, problems } = sourceOf(written, files);
  const declared = source.parse(generate);
  const plan = declared && (await loadGenerate(declared, source, options));
  return { plan: plan && JSON.parse(JSON.stringify(plan)), problems: problems() };
}

export const drawn = (plan, count) =>
  Array.from({ length: count }, compileGenerator(plan, createRandom(1))).map((json) => JSON.parse(json));

export async function answers(written, count = 50, files = undefined) {
  const { plan, problems } = await planned(written, files);
  if (!plan) throw new Error(problems.join('\n'));
  return drawn(plan, count);
}

const options = { strict: false, logger: false, addUsedSchema: false, validateSchema: false };
const [draft07, draft2020] = [addFormats(new Ajv(options)), addFormats(new Ajv2020(options))];

/** A stock Ajv, on the schema as the user wrote it. */
export const validatorOf = (schema) =>
  (schema.$schema?.includes('draft-07') ? draft07 : draft2020).compile(schema);
