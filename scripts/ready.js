// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function run(...args) {
  // Progress goes to stderr: the caller's stdout is its result.
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installedAt = changedAt('node_modules/.package-lock.json');
if (installedAt < changedAt('package-lock.json')) {
  run(process.env.npm_execpath, 'ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund');
}

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const newestInput = Math.max(...['src', 'package-lock.json', 'scripts/build.js', ...sources].map(changedAt));
if (changedAt('oclif.manifest.json') < newestInput) run('scripts/build.js');
