// What the CLI, or the admin API's reader, has checked: plain JSON with nothing left to refuse.
import type { Delay } from '../../behaviour/delay.js';
import type { Fault } from '../../behaviour/fault.js';
import type { GeneratePlan } from '../../behaviour/generate/plan.js';
import type { BodyMatcher } from '../../behaviour/match/body.js';
import type { Matcher } from '../../behaviour/match/matcher.js';
import type { Break, Header } from './server/reply.js';

export interface RequestPlan {
  method?: Matcher;
  path?: Matcher;
  route?: string;
  query: Record<string, Matcher[]>;
  /** By canonical name. */
  headers: Record<string, Matcher[]>;
  body?: BodyMatcher;
}

export type BodyPlan =
  | { text: string }
  | { base64: string }
  | { template: string }
  | { attachment: string }
  | { generate: GeneratePlan };

export interface ResponsePlan {
  type: 'static';
  status: number;
  headers: Header[];
  body: BodyPlan;
}

export const ENGINES = ['go_template', 'go_template_yaml', 'go_template_json', 'lua'] as const;

export interface ScriptPlan {
  type: 'dynamic';
  engine: (typeof ENGINES)[number];
  script: string;
}

export interface ProxyPlan {
  type: 'proxy';
  host: string;
  headers: Header[];
  followsRedirects: boolean;
  skipsTlsCheck: boolean;
  keepsHost: boolean;
  records: boolean;
  timeoutMs: number;
}

export type HttpFault = Fault & ({ breaks: Break } | { status: number; headers: Header[]; body?: string });

export interface Capacity {
  concurrent?: number;
  perSecond?: number;
  queue: number;
  status: number;
}

export const KEY_SOURCES = ['header', 'param', 'query', 'cookie', 'body'] as const;

export interface ScenarioPlan {
  name: string;
  key?: { from: (typeof KEY_SOURCES)[number]; name: string };
  state?: string;
  next?: string;
}

export interface Tuning {
  delay?: Delay;
  fault?: HttpFault[];
}

export interface MockPlan extends Tuning {
  /** The mock as the admin API shows it, less its state. JSON, with numbers as they were written. */
  definition: string;
  request: RequestPlan;
  answer: ResponsePlan | ScriptPlan | ProxyPlan;
  bytesPerSecond?: number;
  /** 0 is no limit. */
  times: number;
  scenario?: ScenarioPlan;
  capacity?: Capacity;
}

export interface MockState {
  id: string;
  count: number;
  locked: boolean;
  date: string;
}

/** A session that was exported or stored. Its mocks are oldest first; one with no plan is the manifest's. */
export interface SessionPlan {
  id: string;
  name: string;
  date: string;
  mocks: { state: MockState; plan?: MockPlan }[];
  /** The JSON of each entry. */
  history: string[];
}

export interface Cors {
  /** Any, if absent. */
  origins?: string[];
  credentials: boolean;
  maxAgeMs: number;
}

export interface HistoryLimits {
  entries: number;
  bytes: number;
}

export interface HttpConfig extends Tuning {
  /** Oldest first, so the last that matches answers. */
  mocks: MockPlan[];
  sessions: SessionPlan[];
  persists: boolean;
  history: HistoryLimits;
  workers: number;
  maxBodyBytes: number;
  requestTimeoutMs: number;
  prefersHttp2: boolean;
  cors?: Cors;
  capacity?: Capacity;
  bytesPerSecond?: number;
  dependencies: string[];
  debug: boolean;
  /** Absent where there is no admin port. */
  admin?: { token?: string };
}
