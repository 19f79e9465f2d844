// What the console's API answers. The browser imports these, and nothing else of the server.
import type { StubStatus } from '../environment/status.js';
import type { TunedKey } from '../environment/tuning.js';
import type { Figures, StubReport } from '../report/report.js';

export interface StubView extends StubStatus, Pick<StubReport, 'verdict' | 'saturated' | 'note'> {
  /** It has a worker, which measures itself. */
  measured: boolean;
  /** Over the last few seconds. */
  now?: Figures;
  /** The rate in each second of the last minute. */
  pulse: number[];
}

export interface EnvironmentView {
  name: string;
  runtime: string;
  host?: string;
  owner: string;
  expiresAt?: string;
  /** Why nothing may be changed. */
  readOnly?: string;
  stubs: StubView[];
}

export interface TuningView {
  keys: Record<string, TunedKey & { description?: string }>;
}

/** The start of an object. */
export interface Preview {
  body: string;
  encoding: 'utf8' | 'base64';
  bytes: number;
  truncated: boolean;
  contentType?: string;
}
