import type { Fields } from '../../../behaviour/template/fields.js';
import { textOf, UTF_8 } from '../transports/code-pages.js';
import { MESSAGE_TYPES, type Message } from '../transports/transport.js';
import { idText, type MqId } from '../wire/ids.js';
import { DEFAULT_PRIORITY, TEXT_FORMAT } from '../wire/message.js';

/** The keys of `match` that read the descriptor, each with its name in templates. */
export const DESCRIPTOR_FIELDS = {
  messageId: 'MessageId',
  correlationId: 'CorrelationId',
  replyTo: 'ReplyTo',
  replyToQueueManager: 'ReplyToQueueManager',
  persistent: 'Persistent',
  priority: 'Priority',
  messageType: 'MessageType',
  jmsType: 'JmsType',
  groupId: 'GroupId',
  format: 'Format',
  ccsid: 'Ccsid',
  backoutCount: 'BackoutCount',
  userId: 'UserId',
  putApplication: 'PutApplication',
} as const;

const MESSAGE_FIELDS = ['Body', 'Hex', 'Properties', ...Object.values(DESCRIPTOR_FIELDS)];

export const TEMPLATE_FIELDS: Fields = {
  owner: "A reply's template",
  names: ['Message'],
  within: new Map([['Message', { owner: 'A message', names: MESSAGE_FIELDS }]]),
};

export type DescriptorField = keyof typeof DESCRIPTOR_FIELDS;

/** Bytes read the same over every transport, though some put `ID:` before them. */
function shown(id: MqId | undefined): string {
  if (!id) return '';
  const text = idText(id);
  return text.toLowerCase() === `id:${id.hex}` ? id.hex : text;
}

function messageTypeOf({ messageType, replyTo }: Message): string {
  if (messageType === undefined) return replyTo ? 'request' : 'datagram';
  return (
    Object.entries(MESSAGE_TYPES).find(([, number]) => number === messageType)?.[0] ?? String(messageType)
  );
}

function descriptorOf(message: Message) {
  return {
    MessageId: shown(message.messageId),
    CorrelationId: shown(message.correlationId),
    ReplyTo: message.replyTo ?? '',
    ReplyToQueueManager: message.replyToQueueManager ?? '',
    Persistent: message.persistent ?? false,
    Priority: message.priority ?? DEFAULT_PRIORITY,
    MessageType: messageTypeOf(message),
    JmsType: message.type ?? '',
    GroupId: message.groupId ?? '',
    Format: message.format ?? (typeof message.body === 'string' ? TEXT_FORMAT : ''),
    Ccsid: message.ccsid ?? UTF_8,
    BackoutCount: message.backoutCount ?? 0,
    UserId: message.userId ?? '',
    PutApplication: message.putApplication ?? '',
  };
}

/** A request as rules see it. Each part is worked out by its first use. */
export class Request {
  private decoded?: string;
  private shownFields?: ReturnType<Request['show']>;

  constructor(
    readonly message: Message,
    private readonly ccsid?: number,
  ) {}

  /** Throws an `MqError` for a code page that we lack. */
  get text(): string {
    this.decoded ??= textOf(this.message, this.ccsid);
    return this.decoded;
  }

  get bytes(): Buffer {
    const { body } = this.message;
    return typeof body === 'string' ? Buffer.from(body) : body;
  }

  /** `.Message` in a template. */
  get fields() {
    this.shownFields ??= this.show();
    return this.shownFields;
  }

  private show() {
    const { properties } = this.message;
    const readable = (value: unknown) => (Buffer.isBuffer(value) ? value.toString('hex') : value);
    return Object.assign(new Bodies(this), descriptorOf(this.message), {
      Properties: new Map(Object.entries(properties).map(([name, value]) => [name, readable(value)])),
    });
  }
}

class Bodies {
  readonly #request: Request;

  constructor(request: Request) {
    this.#request = request;
  }

  get Body(): string {
    return this.#request.text;
  }

  get Hex(): string {
    return this.#request.bytes.toString('hex').toUpperCase();
  }
}
