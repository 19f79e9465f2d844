import { vi } from 'vitest';
import { launchStubctl } from '../support/cli.js';

/** Runs the real `stubctl ui` until `stop`. */
export async function startUi(args = [], options = {}) {
  const { child, output, result } = launchStubctl(['ui', '--json', ...args], options);
  const printed = vi.waitFor(() => JSON.parse(output.stdout), { timeout: 30_000, interval: 20 });
  const { url: link } = await printed.catch((cause) => {
    child.kill();
    throw new Error(`stubctl ui did not start: ${output.stderr}`, { cause });
  });
  const { origin, hash } = new URL(link);
  const stop = () => {
    child.kill('SIGINT');
    return result;
  };
  return { link, origin, token: new URLSearchParams(hash.slice(1)).get('token'), stop };
}
