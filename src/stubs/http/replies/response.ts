import { readFile, stat } from 'node:fs/promises';
import type { ResponsePlan } from '../config.js';
import { encodedHead, type Reply, type ReplyHead, replyOf } from '../server/reply.js';
import type { Answer, AnswerParts } from './answer.js';
import { TemplateRequest } from './template-request.js';

/** Up to this size a body is quicker as a string, which is joined to its head. */
const SHORT_BODY_CHARACTERS = 2048;
/** A larger file is read from disk for each request. */
const HELD_FILE_BYTES = 4 * 1024 * 1024;

const always = (reply: Reply) => () => reply;

async function fileReply(head: ReplyHead, path: string): Promise<Reply> {
  const { size } = await stat(path);
  return size > HELD_FILE_BYTES ? { head, body: { path }, size } : replyOf(head, await readFile(path));
}

/** Beside a `template`, header values are templates too. */
async function compileTemplated(
  { status, headers }: ResponsePlan,
  text: string,
  { random, params }: AnswerParts,
): Promise<Answer> {
  const { compileTemplate } = await import('../../../behaviour/template/compile.js');
  const render = compileTemplate(text, { random });
  const values = headers.map(([name, value]) => [name, compileTemplate(value, { random })] as const);
  const fixed = headers.some(([, value]) => value.includes('{{')) ? undefined : encodedHead(status, headers);
  return (request) => {
    const data = { Request: new TemplateRequest(request, params) };
    const head =
      fixed ??
      encodedHead(
        status,
        values.map(([name, value]) => [name, value(data)]),
      );
    return replyOf(head, render(data));
  };
}

export async function compileResponse(plan: ResponsePlan, parts: AnswerParts): Promise<Answer> {
  const { body } = plan;
  if ('template' in body) return compileTemplated(plan, body.template, parts);
  const head = encodedHead(plan.status, plan.headers);
  if ('attachment' in body) return always(await fileReply(head, parts.file(body.attachment)));
  if ('base64' in body) return always(replyOf(head, Buffer.from(body.base64, 'base64')));
  if ('text' in body) {
    return always(
      replyOf(head, body.text.length > SHORT_BODY_CHARACTERS ? Buffer.from(body.text) : body.text),
    );
  }
  const { compileGenerator } = await import('../../../behaviour/generate/compile.js');
  const { seed } = body.generate;
  // With one seed, every worker would give the same data.
  const own = { ...body.generate, seed: seed === undefined ? undefined : seed + parts.workerIndex };
  const generate = compileGenerator(own, parts.random);
  return () => replyOf(head, generate());
}
