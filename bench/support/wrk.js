import { need } from '../../scripts/need.js';
import { CLIENT_CORE, run } from './processes.js';

const UNIT_MS = { us: 0.001, ms: 1, s: 1000, m: 60_000 };

/** Loads a URL from the client's core. `errors` counts socket errors and statuses of 400 and above. */
export async function wrk(url, { seconds = 3, connections = 64, script, args = [] } = {}) {
  need('wrk');
  const options = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '10s', '--latency'];
  const command = ['wrk', ...options, ...(script ? ['-s', script] : []), ...args, url];
  const output = await run(command, { cores: CLIENT_CORE });
  const [, p99, unit] = /99%\s+([\d.]+)(\w+)/.exec(output);
  const [, max, maxUnit] = /Latency\s+\S+\s+\S+\s+([\d.]+)(\w+)/.exec(output);
  const failures = output.match(/(?<=(connect|read|write|timeout|responses:) )\d+/g) ?? [];
  return {
    perSecond: Number(/Requests\/sec:\s+([\d.]+)/.exec(output)[1]),
    requests: Number(/(\d+) requests in/.exec(output)[1]),
    p99Ms: Number(p99) * UNIT_MS[unit],
    maxMs: Number(max) * UNIT_MS[maxUnit],
    errors: failures.reduce((sum, count) => sum + Number(count), 0),
  };
}
