import type { HistoryLimits, MockPlan } from '../config.js';
import { MAX_HISTORY_BODY_BYTES } from '../limits.js';
import { heldBody, type Reply } from '../server/reply.js';
import type { RawRequest } from '../server/request.js';

/** Plain data. It is put in Smocker's form only when someone asks for it. */
export interface Exchange {
  request: RawRequest;
  reply: Reply;
  mockId?: string;
  mockType?: MockPlan['answer']['type'];
  delayMs: number;
  /** Milliseconds since 1970. */
  arrivedAt: number;
  repliedAt: number;
  truncated?: boolean;
}

/** The JSON of an entry that was imported. */
export interface Imported {
  json: string;
  failed: boolean;
}

export type Entry = Exchange | Imported;

const OVERHEAD_BYTES = 400;

/** Smocker's own statuses, for a miss or a broken script or proxy, lie above 600. */
export const isFailure = (status: number) => status > 600;

export const hasFailed = (entry: Entry) =>
  'json' in entry ? entry.failed : isFailure(entry.reply.head.status);

function bytesOf(entry: Entry): number {
  if ('json' in entry) return entry.json.length;
  const { request, reply } = entry;
  const replyBytes = Math.min(reply.size, MAX_HISTORY_BODY_BYTES);
  return (
    OVERHEAD_BYTES + request.target.length + request.headerLines.length + request.body.length + replyBytes
  );
}

/** A copy, so that the rest can be freed. */
const startOf = (body: string | Buffer) =>
  Buffer.from(
    typeof body === 'string'
      ? body.slice(0, MAX_HISTORY_BODY_BYTES)
      : body.subarray(0, MAX_HISTORY_BODY_BYTES),
  );

function withShortBodies(entry: Entry): Entry {
  if ('json' in entry) return entry;
  const { request, reply } = entry;
  if (Math.max(request.body.length, reply.size) <= MAX_HISTORY_BODY_BYTES) return entry;
  return {
    ...entry,
    request: { ...request, body: startOf(request.body) },
    reply: { ...reply, body: startOf(heldBody(reply)) },
    truncated: true,
  };
}

/** The latest exchanges, within a limit of entries and of bytes. */
export class History {
  bytes = 0;
  /** Both go on counting what has been dropped. */
  total = 0;
  failures = 0;
  private readonly ring: (Entry | undefined)[] = [];
  /** Beside the ring, since an old entry has left the processor's cache and is slow to measure again. */
  private readonly sizes: number[] = [];
  private start = 0;
  private length = 0;

  constructor(private readonly limits: HistoryLimits) {}

  add(entry: Entry): void {
    this.total++;
    if (hasFailed(entry)) this.failures++;
    this.keep(entry);
  }

  /** Oldest first. */
  get entries(): Entry[] {
    return [...this.ring.slice(this.start), ...this.ring.slice(0, this.start)].filter((entry) => !!entry);
  }

  /** Takes in what another process has served, in order of time. */
  merge(other: Pick<History, 'total' | 'failures' | 'entries'>): void {
    this.total += other.total;
    this.failures += other.failures;
    if (other.entries.length === 0) return;
    const timeOf = (entry: Entry) => ('json' in entry ? 0 : entry.repliedAt);
    const all = [...this.entries, ...other.entries].sort((a, b) => timeOf(a) - timeOf(b));
    this.trimTo(0);
    for (const entry of all) this.keep(entry);
  }

  trimTo(bytes: number): void {
    while (this.bytes > bytes) this.dropOldest();
  }

  private keep(whole: Entry): void {
    const { entries, bytes } = this.limits;
    if (entries === 0) return;
    if (this.length === entries) this.dropOldest();
    const entry = withShortBodies(whole);
    const place = (this.start + this.length++) % entries;
    const size = bytesOf(entry);
    this.ring[place] = entry;
    this.sizes[place] = size;
    this.bytes += size;
    this.trimTo(bytes);
  }

  private dropOldest(): void {
    this.bytes -= this.sizes[this.start] ?? 0;
    this.ring[this.start] = undefined;
    this.start = (this.start + 1) % this.limits.entries;
    this.length--;
  }
}
