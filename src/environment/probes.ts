import { messageOf, StubctlError } from '../base/errors.js';
import { compileRegex } from '../behaviour/query/regex.js';
import type { Probe, ProbeAddress } from '../stubs/needs.js';
import type { Environment } from './control.js';
import { type Door, doorOf, knockHttp, knockTcp } from './knock.js';
import { lastWords, logsOf } from './logs.js';
import { lacking } from './runtime.js';
import { stubStatus } from './status.js';

const ATTEMPT_TIMEOUT_MS = 5000;

/** Where a probe looks from. */
export interface Viewpoint {
  environment: Environment;
  /** Where the host listens for stubs. */
  bind: string;
  signal: AbortSignal;
  hasFile(path: string): Promise<boolean> | undefined;
}

async function whyNoAnswer(
  address: ProbeAddress,
  { environment, bind, signal }: Viewpoint,
  timeoutMs: number,
  knock: (door: Door, signal: AbortSignal) => Promise<void>,
): Promise<string | undefined> {
  const door = doorOf(environment, address, bind);
  const attempt = new AbortController();
  const giveUp = () => attempt.abort();
  const timer = setTimeout(giveUp, Math.min(timeoutMs, ATTEMPT_TIMEOUT_MS));
  signal.addEventListener('abort', giveUp);
  try {
    return void (await knock(door, attempt.signal));
  } catch (error) {
    return attempt.signal.aborted ? 'it does not answer' : messageOf(error);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', giveUp);
  }
}

async function whyNotLogged(environment: Environment, stub: string, pattern: string) {
  const regex = compileRegex(pattern);
  for await (const { line } of logsOf(environment, [stub], {}))
    if (regex.matcher(line).find()) return undefined;
  return 'no line of the log matches';
}

async function whyNotFinished(environment: Environment, name: string): Promise<string | undefined> {
  const stub = environment.record.stubs[name];
  if (!stub) throw new StubctlError(`"${name}" is not part of this environment, so it will never exit.`);
  const { state, reason } = await stubStatus(environment, [name, stub], await environment.site.processes());
  if (state !== 'failed') return state === 'finished' ? undefined : `"${name}" still runs`;
  throw new StubctlError(`"${name}" failed: ${reason}. ${await lastWords(environment, name)}`);
}

/** Tries once. Gives the reason why it has not passed yet, and throws if it never can. */
export async function whyNotYet(probe: Probe, from: Viewpoint): Promise<string | undefined> {
  const { environment } = from;
  const { timeoutMs } = probe;
  if ('tcp' in probe)
    return whyNoAnswer(probe.tcp, from, timeoutMs, (door, signal) => knockTcp(environment, door, signal));
  if ('http' in probe) {
    const knock = (door: Door, signal: AbortSignal) => knockHttp(environment, door, probe, signal);
    return whyNoAnswer(probe.http, from, timeoutMs, knock);
  }
  if ('log' in probe) return whyNotLogged(environment, probe.stub, probe.log);
  if ('exit' in probe) return whyNotFinished(environment, probe.exit);
  const found = await (from.hasFile(probe.file) ?? lacking('wait for a file'));
  return found ? undefined : 'there is no such file';
}
