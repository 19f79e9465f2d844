// Smocker's `dynamic_response`: a script that gives the whole response.
import { messageOf } from '../../../base/errors.js';
import { readJson } from '../../../behaviour/query/json.js';
import { randomInteger } from '../../../behaviour/random.js';
import { compileTemplate } from '../../../behaviour/template/compile.js';
import type { ScriptPlan } from '../config.js';
import { luaLiteral } from '../lua/literal.js';
import { runLua } from '../lua/run.js';
import { read } from '../reader/reader.js';
import type { Request } from '../server/request.js';
import { requestView } from '../sessions/views.js';
import type { Answer, AnswerParts } from './answer.js';
import { answeredBy } from './script-result.js';
import { TemplateRequest } from './template-request.js';

/** Longer YAML is parsed in another thread, since it would hold up other requests. */
const SHORT_YAML_CHARACTERS = 16 * 1024;

function compileLua(script: string, { params, random }: AnswerParts): Answer {
  return async (request) => {
    const view = luaLiteral({ ...requestView(request), params: params(request) });
    return answeredBy(
      await runLua({ script, request: view, seed: randomInteger(random, 0, 2 ** 31) }),
      random,
    );
  };
}

function jsonOutput(output: string): unknown {
  try {
    return readJson(output);
  } catch (error) {
    throw new Error(`The script's output is ${messageOf(error)}`);
  }
}

export async function compileScript({ engine, script }: ScriptPlan, parts: AnswerParts): Promise<Answer> {
  if (engine === 'lua') return compileLua(script, parts);
  const { params, random } = parts;
  const template = compileTemplate(script, { random });
  const render = (request: Request) => template({ Request: new TemplateRequest(request, params) });
  if (engine === 'go_template_json') return (request) => answeredBy(jsonOutput(render(request)), random);

  const { yamlAsJson } = await import('../reader/yaml.js');
  const answer = (json: string) => answeredBy(readJson(json) ?? {}, random);
  return (request) => {
    const document = { text: render(request), origin: "the script's output" };
    if (document.text.length <= SHORT_YAML_CHARACTERS) return answer(yamlAsJson(document));
    return read('yamlAsJson', document).then(answer);
  };
}
