import { resolve } from 'node:path';
import { z } from 'zod';
import { readBytes, readText, UnreadableError } from '../base/text.js';
import { type Attachment, attachFile } from './attachment.js';
import { readDocument } from './document.js';
import { type Complaint, complaintsOf, wording } from './issues.js';
import { type Problem, ProblemsError } from './problems.js';
import { childOf, jsonText, type Node, type Path, type Position, plainValue, withValue } from './tree.js';

/** What reading a set of files gathers on the way. */
export interface Findings {
  problems: Problem[];
  attachments: Attachment[];
}

/**
 * A place in a user's file. Whatever goes wrong through it is noted with that place instead of thrown,
 * so that one run reports every problem; the call then gives undefined.
 */
export class Source {
  private constructor(
    private readonly node: Node | undefined,
    /** Of the value, or of its nearest parent where there is no value. */
    readonly position: Position,
    readonly path: Path,
    readonly findings: Findings,
  ) {}

  static of(node: Node, findings: Findings = { problems: [], attachments: [] }, path: Path = []): Source {
    return new Source(node, node.position, path, findings);
  }

  at(...path: Path): Source {
    const [key, ...rest] = path;
    if (key === undefined) return this;
    const child = childOf(this.node, key);
    const position = child?.position ?? this.node?.keyPosition ?? this.position;
    return new Source(child, position, [...this.path, key], this.findings).at(...rest);
  }

  /** The same place, with files attached through it gathered in `attachments`. */
  attachingTo(attachments: Attachment[]): Source {
    return new Source(this.node, this.position, this.path, { ...this.findings, attachments });
  }

  /** The same place, with a key that has no value read as no key. */
  orNothing(): Source {
    const empty = this.node?.type === 'scalar' && this.node.value === null;
    return empty ? new Source(undefined, this.position, this.path, this.findings) : this;
  }

  get type(): Node['type'] | undefined {
    return this.node?.type;
  }

  get value(): unknown {
    return this.node && plainValue(this.node);
  }

  /** A scalar as it was written: `007` stays `007`. */
  get written(): string | undefined {
    if (this.node?.type !== 'scalar' || this.node.value === null) return undefined;
    return this.node.written ?? String(this.node.value);
  }

  /** The value as JSON, with numbers as they were written. */
  get json(): string {
    return this.node ? jsonText(this.node) : 'null';
  }

  get keys(): string[] {
    return this.node?.type === 'map' ? [...this.node.entries.keys()] : [];
  }

  get items(): Source[] {
    return this.node?.type === 'list' ? this.node.items.map((_, index) => this.at(index)) : [];
  }

  /** A list's items, or a lone value as a list of one. */
  get listed(): Source[] {
    if (this.type === 'list') return this.items;
    return this.orNothing().type === undefined ? [] : [this];
  }

  get fromCommandLine(): boolean {
    return this.position.line === undefined;
  }

  problem(message: string): undefined {
    this.findings.problems.push({ position: this.position, path: this.path, message });
  }

  keyProblem(message: string): undefined {
    const position = this.node?.keyPosition ?? this.position;
    this.findings.problems.push({ position, path: this.path, message });
  }

  /** Where the schema wants text and YAML saw a number or a boolean, it gets the text as written. */
  parse<Schema extends z.core.$ZodType>(schema: Schema): z.output<Schema> | undefined {
    const result = z.safeParse(schema, this.value, { error: wording });
    if (result.success) return result.data;
    const complaints = complaintsOf(result.error.issues);
    const asText = this.withTextAt(complaints);
    if (asText) return asText.parse(schema);
    for (const { path, message, aboutKey } of complaints) {
      const place = this.at(...path);
      if (aboutKey) place.keyProblem(message);
      else place.problem(place.node ? message : missing(message));
    }
    return undefined;
  }

  /** The YAML or JSON file that this value names. */
  async document(): Promise<Source | undefined> {
    const node = await this.readNamed(readDocument);
    return node && Source.of(node, this.findings);
  }

  /** The decoded text of the file that this value names. */
  text(): Promise<string | undefined> {
    return this.readNamed(readText);
  }

  bytes(): Promise<Buffer | undefined> {
    return this.readNamed(readBytes);
  }

  /** Sends the file that this value names (or `path`) along with the stub, and gives its name there. */
  async attach(path?: string): Promise<string | undefined> {
    const attachment = await this.readNamed(attachFile, path);
    if (attachment) this.findings.attachments.push(attachment);
    return attachment?.name;
  }

  /** The absolute form of the path that this value is. */
  get filePath(): string {
    return resolve(this.position.folder, this.written ?? '');
  }

  private async readNamed<T>(read: (path: string) => Promise<T>, path?: string): Promise<T | undefined> {
    const named = path ?? this.written;
    if (!named) return this.problem('Expected the path of a file.');
    try {
      return await read(resolve(this.position.folder, named));
    } catch (error) {
      if (error instanceof UnreadableError) return this.problem(`Cannot read ${named}. ${error.message}`);
      if (!(error instanceof ProblemsError)) throw error;
      this.findings.problems.push(...error.problems);
      return undefined;
    }
  }

  private withTextAt(complaints: Complaint[]): Source | undefined {
    let node = this.node;
    for (const { path, wantsText } of complaints) {
      const found = this.at(...path).node;
      if (!wantsText || found?.type !== 'scalar' || found.written === undefined) continue;
      node = withValue(node, path, { ...found, value: found.written, written: undefined });
    }
    return node === this.node ? undefined : new Source(node, this.position, this.path, this.findings);
  }
}

/** zod words an absent key as a value of the wrong type. */
function missing(message: string): string {
  if (!message.includes('an empty value')) return message;
  return `Missing. ${message.replace(', not an empty value', '').replace('Cannot be an empty value. ', '')}`;
}
