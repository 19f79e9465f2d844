// A worker's process, in every runtime. It starts in its working folder.
import { readFileSync } from 'node:fs';
import { runWorker } from './run.js';
import { SPEC_FILE } from './spec.js';

await runWorker(JSON.parse(readFileSync(SPEC_FILE, 'utf8')), process.cwd());
