/** Names to values, with no prototype: clients choose the names. */
export type Values = Record<string, string[]>;

/** A request as plain data, which the history keeps and another process can be sent. */
export interface RawRequest {
  readonly method: string;
  /** The path and query, still percent-encoded. */
  readonly target: string;
  /** `Name: value\r\n` for each header, a character for each byte. */
  readonly headerLines: string;
  readonly body: Buffer;
  readonly address: string;
}

export const NO_BODY = Buffer.alloc(0);

const PADDING = /^[ \t]+|(?<![ \t])[ \t]+$/g;

/** `content-type` as `Content-Type`, which is how Smocker's mocks and scripts name headers. */
export function canonicalName(name: string): string {
  return name.toLowerCase().replace(/(?:^|-)[a-z]/g, (start) => start.toUpperCase());
}

export function valuesOf(pairs: Iterable<readonly [string, string]>): Values {
  const values: Values = Object.create(null);
  for (const [name, value] of pairs) {
    values[name] ??= [];
    values[name].push(value);
  }
  return values;
}

function textOfBytes(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

/** Headers as they travel, a character for each byte, as text by canonical name. */
export function headersByName(pairs: readonly (readonly [string, string])[]): Values {
  return valuesOf(pairs.map(([name, value]) => [canonicalName(name), textOfBytes(value)]));
}

/** Node's flat list of names and values, as pairs. */
export function pairsOf(raw: readonly string[]): [string, string][] {
  return raw.flatMap((name, index) => (index % 2 === 0 ? [[name, raw[index + 1] ?? '']] : []));
}

export function linesOf(pairs: [string, string][]): string {
  return pairs.map(([name, value]) => `${name}: ${value}\r\n`).join('');
}

/** Headers and query are parsed only if a mock asks for them. */
export class Request implements RawRequest {
  readonly path: string;
  #segments?: string[];
  #headers?: Values;
  #query?: Values;
  #text?: string;

  constructor(
    readonly method: string,
    readonly target: string,
    readonly headerLines: string,
    readonly body: Buffer,
    readonly address: string,
    /** By `performance.now()`. */
    readonly arrivedAt: number,
  ) {
    const mark = target.indexOf('?');
    this.path = mark < 0 ? target : target.slice(0, mark);
  }

  static from({ method, target, headerLines, body, address }: RawRequest, arrivedAt: number): Request {
    return new Request(method, target, headerLines, body, address, arrivedAt);
  }

  /** What lies between the path's slashes. */
  get segments(): string[] {
    this.#segments ??= segmentsOf(this.path);
    return this.#segments;
  }

  /** As they were sent: in order, in their own letter case, a character for each byte. */
  get headerPairs(): [string, string][] {
    const lines = this.headerLines.split('\r\n').slice(0, -1);
    return lines.map((line) => {
      const colon = line.indexOf(':');
      return [line.slice(0, colon), line.slice(colon + 1).replace(PADDING, '')];
    });
  }

  /** By canonical name. */
  get headers(): Values {
    this.#headers ??= headersByName(this.headerPairs);
    return this.#headers;
  }

  get query(): Values {
    this.#query ??= valuesOf(new URLSearchParams(this.target.slice(this.path.length)));
    return this.#query;
  }

  get text(): string {
    this.#text ??= this.body.toString();
    return this.#text;
  }

  /** The client's address, or the one that the nearest proxy reports. */
  get origin(): string {
    const reported = this.header('X-Forwarded-For') ?? this.header('X-Real-Ip');
    return reported?.split(',').at(-1)?.trim() || this.address;
  }

  header(canonical: string): string | undefined {
    return this.headers[canonical]?.[0];
  }
}

/** Several times as quick as `split`, which leaves compiled code for each new string. */
export function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  let start = 1;
  for (let end = path.indexOf('/', start); end >= 0; end = path.indexOf('/', start)) {
    segments.push(path.slice(start, end));
    start = end + 1;
  }
  segments.push(path.slice(start));
  return segments;
}
