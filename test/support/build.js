import { execFileSync } from 'node:child_process';

/** Workers run from the bundle, so it must be as new as the source under test. */
export function setup() {
  execFileSync(process.execPath, ['scripts/ready.js'], { stdio: 'inherit' });
}
