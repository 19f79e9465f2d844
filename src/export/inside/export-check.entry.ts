// A worker's health check. It runs in the worker's folder, where the token is.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { SPEC_FILE, type WorkerSpec, type WorkerStatus } from '../../worker/spec.js';

const { control }: WorkerSpec = JSON.parse(readFileSync(SPEC_FILE, 'utf8'));
const headers = { authorization: `Bearer ${control.token}` };
const [response] = await once(
  get({ host: '127.0.0.1', port: control.port, path: '/status', headers }),
  'response',
);
const { state } = (await json(response)) as WorkerStatus;
console.log(state);
process.exit(state === 'ready' || state === 'finished' ? 0 : 1);
