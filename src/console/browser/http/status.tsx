import type { Call } from '../../../stubs/http/console-view.js';
import { Badge, type Tone } from '../parts/badges.js';

export function toneOfStatus(status: number): Tone {
  if (status >= 500) return 'bad';
  return status >= 400 ? 'warn' : status < 300 ? 'good' : 'plain';
}

/** A broken connection had no status. */
export function Status({ call: { status, fault } }: { call: Call }) {
  return <Badge tone={fault ? 'bad' : toneOfStatus(status)}>{fault ?? status}</Badge>;
}
