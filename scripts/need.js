import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(new URL('need', import.meta.url));

/** Installs the real client or server that `scripts/tools/NAME.sh` describes, once, and gives its folder. */
export function need(name) {
  return execFileSync('bash', [script, name], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  }).trim();
}
