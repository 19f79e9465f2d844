import type { ComponentChildren } from 'preact';
import type { ReplicaStatus } from '../../../environment/status.js';
import { VERDICT_WORDS } from '../../../report/cells.js';
import type { StubView } from '../../views.js';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

const STATE_TONES: Record<ReplicaStatus['state'], Tone> = {
  ready: 'good',
  finished: 'good',
  starting: 'warn',
  failed: 'bad',
  lost: 'bad',
  stopped: 'plain',
};

export const toneOf = (state: ReplicaStatus['state']) => STATE_TONES[state];

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function StubBadges({ stub: { state, verdict, measured } }: { stub: StubView }) {
  return (
    <span class="row tight">
      <Badge tone={toneOf(state)}>{state}</Badge>
      {(measured || verdict === 'saturated') && (
        <Badge tone={verdict === 'saturated' ? 'bad' : 'plain'}>{VERDICT_WORDS[verdict]}</Badge>
      )}
    </span>
  );
}
