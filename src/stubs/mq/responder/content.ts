import { readFileSync } from 'node:fs';
import { StubctlError } from '../../../base/errors.js';
import { decodeText } from '../../../base/text.js';
import { compileGenerator, type GeneratePlan } from '../../../behaviour/generate/compile.js';
import type { Random } from '../../../behaviour/random.js';
import { compileTemplate } from '../../../behaviour/template/compile.js';
import { type Replica, seedFor } from '../../../worker/replica.js';
import { codePage, UTF_8 } from '../transports/code-pages.js';
import type { Message } from '../transports/transport.js';
import { emptyRecord, type PropertyValue, TEXT_FORMAT } from '../wire/message.js';
import { bytesOfHex } from './literals.js';

/** What a message holds, as the manifest says it. Plain JSON. */
export interface Content {
  body?: string;
  template?: string;
  hex?: string;
  base64?: string;
  /** An attachment. */
  file?: string;
  binary?: boolean;
  generate?: GeneratePlan;
  properties?: Record<string, string | number | boolean>;
  ccsid?: number;
  persistent?: boolean;
  priority?: number;
  /** In milliseconds. */
  expiry?: number;
  jmsType?: string;
  format?: string;
  rfh2?: boolean;
}

export interface ContentContext {
  random: Random;
  replica: Replica;
  file(attachment: string): string;
}

type Make<T> = (data: unknown) => T;

function compileBody(content: Content, { random, file, replica }: ContentContext): Make<string | Buffer> {
  if (content.template !== undefined) return compileTemplate(content.template, { random });
  if (content.generate)
    return compileGenerator({ ...content.generate, seed: seedFor(content.generate.seed, replica) }, random);
  if (content.hex !== undefined) {
    const render = compileTemplate(content.hex, { random });
    return (data) => bytesOfHex(render(data)) ?? notHex();
  }
  let fixed: string | Buffer = content.body ?? '';
  if (content.base64 !== undefined) fixed = Buffer.from(content.base64, 'base64');
  if (content.file !== undefined) {
    const bytes = readFileSync(file(content.file));
    fixed = content.binary ? bytes : decodeText(bytes);
  }
  return () => fixed;
}

function notHex(): never {
  throw new StubctlError('The template of "hex" did not give pairs of hex digits.');
}

function compileProperties({ properties = {} }: Content, random: Random): Make<Message['properties']> {
  const makers = Object.entries(properties).map(
    ([name, value]) =>
      [name, typeof value === 'string' ? compileTemplate(value, { random }) : () => value] as const,
  );
  return (data) => {
    const made = emptyRecord<PropertyValue>();
    for (const [name, make] of makers) made[name] = make(data);
    return made;
  };
}

/** Gives a new message for the data of its templates, or throws a `StubctlError`. Its expiry is left to the sender. */
export function compileContent(content: Content, context: ContentContext) {
  const { ccsid, persistent, priority, jmsType: type, format, rfh2 } = content;
  const makeBody = compileBody(content, context);
  const makeProperties = compileProperties(content, context.random);
  const page = ccsid === undefined || ccsid === UTF_8 ? undefined : codePage(ccsid);
  return (data: unknown, body = makeBody(data)): Message => {
    const message = {
      body,
      properties: makeProperties(data),
      ccsid,
      persistent,
      priority,
      type,
      format,
      rfh2,
    };
    if (!page || typeof body !== 'string') return message;
    return { ...message, body: page.encode(body), format: format ?? TEXT_FORMAT };
  };
}
