// What a schema cannot see in a message's content. It needs no manifest, so a worker can check a live change too.
import { type Fields, unknownField } from '../../../behaviour/template/fields.js';
import { UTF_8 } from '../transports/code-pages.js';
import type { TransportName } from '../transports/settings.js';
import type { Content } from './content.js';

/** A reply has `to`, and a stream's message `correlationId`. */
export type Written = Omit<Content, 'generate'> & { to?: string; correlationId?: string };

export interface Slip {
  path: string[];
  message: string;
  /** The key is at fault, whatever its value. */
  aboutKey?: boolean;
}

export const notOverRest = (what: string) =>
  `The rest transport cannot carry ${what}. Remove this, or choose mqi or amqp.`;

function beyondRest(content: Written): Slip[] {
  const needs = {
    hex: content.hex !== undefined && 'bytes',
    base64: content.base64 !== undefined && 'bytes',
    binary: content.binary && 'bytes',
    ccsid: (content.ccsid ?? UTF_8) !== UTF_8 && 'a code page other than 1208',
    jmsType: content.jmsType !== undefined && 'a JMSType',
    format: content.format !== undefined && 'a format',
    rfh2: content.rfh2 && 'an RFH2 header',
  };
  return Object.entries(needs).flatMap(([key, what]) =>
    what ? { path: [key], message: notOverRest(what), aboutKey: true } : [],
  );
}

function misspelt({ to, correlationId, template, hex, properties = {} }: Written, fields: Fields): Slip[] {
  const within = (parent: string[], values: object) =>
    Object.entries(values).flatMap(([key, value]) => {
      const message = typeof value === 'string' && unknownField(value, fields);
      return message ? { path: [...parent, key], message } : [];
    });
  return [...within([], { to, correlationId, template, hex }), ...within(['properties'], properties)];
}

/** `fields` are what its templates see. */
export function slipsIn(content: Written, fields: Fields, transport: TransportName | undefined): Slip[] {
  return [...(transport === 'rest' ? beyondRest(content) : []), ...misspelt(content, fields)];
}
